"""Running a design in ngspice, and judging it against the calculation."""
