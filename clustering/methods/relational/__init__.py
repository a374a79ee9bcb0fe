"""Clusters from dissimilarities."""

from fuzzydata.clustering.methods.relational.method import Relational

__all__ = ["Relational"]
