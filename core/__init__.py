"""Spec to `Design`: devices, converter maths, parts and checks."""
