"""`method="auto"`: many mixtures are fitted to a sample, and the best of them vote."""
