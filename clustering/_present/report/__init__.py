"""A fit's report: one description, and its three forms."""
