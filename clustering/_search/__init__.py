"""Trying each k and each setting, and choosing."""
