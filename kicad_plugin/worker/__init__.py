"""The process that does the window's work, one line of JSON for each request and each answer."""
