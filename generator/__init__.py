"""`Design` to file contents."""
