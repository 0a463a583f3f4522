"""Adding a driver to a project, and updating one without losing the user's work."""
