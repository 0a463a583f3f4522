"""What the ICs with a converter and a current sink for each string have in common."""
