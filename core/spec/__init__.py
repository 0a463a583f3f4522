"""The spec: its model, and reading it from TOML."""
