"""`report.html`: one file for a design review."""
