"""Private: fuzzy values, formulas, coordinates and printable tables."""
