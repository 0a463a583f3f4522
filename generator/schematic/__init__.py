"""Composing a sheet, and writing it as KiCad files."""
