"""Example data, each set with its source and licence."""

from fuzzydata.datasets._elnino import load_elnino

__all__ = ["load_elnino"]
