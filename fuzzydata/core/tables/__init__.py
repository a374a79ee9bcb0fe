"""Whole tables as frames, cubes and coordinates."""
