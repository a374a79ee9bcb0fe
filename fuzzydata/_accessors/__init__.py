"""Private: the `.fuzzy` accessors of Series and DataFrame."""
