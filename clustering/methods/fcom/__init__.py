"""Fuzzy c-ordered-means."""

from fuzzydata.clustering.methods.fcom.method import FCOM

__all__ = ["FCOM"]
