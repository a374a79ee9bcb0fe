"""Private: reading and writing tables of fuzzy columns."""
