"""From a formula's text to variables."""
