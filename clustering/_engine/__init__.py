"""The one loop, and what a method gives it."""
