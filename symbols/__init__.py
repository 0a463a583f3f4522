"""Our symbol and footprint libraries."""
