"""clustering/methods."""
