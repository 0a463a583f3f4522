"""A design as ngspice decks, and the records of what they gave."""
