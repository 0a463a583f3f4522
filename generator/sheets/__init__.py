"""One arrangement for each family of ICs: a module with `draw(sheet)`."""
