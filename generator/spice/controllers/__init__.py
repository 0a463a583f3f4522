"""Behavioural controllers, one module to a family."""
