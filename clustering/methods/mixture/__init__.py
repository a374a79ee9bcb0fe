"""The mixture of Student-t clusters."""
