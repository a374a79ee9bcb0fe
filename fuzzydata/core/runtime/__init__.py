"""Plumbing that knows no fuzzy number."""
