"""Private: descriptive statistics, fuzzy PCA and tests."""
