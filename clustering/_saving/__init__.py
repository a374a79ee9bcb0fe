"""A fit as a Dataset or a file, and back."""
