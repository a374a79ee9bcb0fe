"""Methods with a scatter matrix for each cluster."""
