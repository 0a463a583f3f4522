"""One module for each format. A vendor's module has `table(bom)`, and `has_number(line)` for what it can order."""
