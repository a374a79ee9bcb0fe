"""The fuzzy number, its dtype and its array."""
