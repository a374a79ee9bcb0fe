"""The caller's table, k and start, checked."""
