"""The window. Standard library and wx only."""
