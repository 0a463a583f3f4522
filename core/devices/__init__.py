"""The supported ICs."""
