"""What a fit means, and how far to trust it."""
