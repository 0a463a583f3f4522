"""The dialog and KiCad's entry points."""
