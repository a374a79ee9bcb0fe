"""Prototypes that repel each other."""

from fuzzydata.clustering.methods.repulsion.method import Repulsion

__all__ = ["Repulsion"]
