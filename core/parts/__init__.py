"""Real parts: their record, our catalogue, packages and the DC-bias model."""
