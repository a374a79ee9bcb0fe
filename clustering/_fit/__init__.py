"""A finished fit as plain data, and the way to it."""
