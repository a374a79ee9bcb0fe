"""Fuzzy and possibilistic clustering of fuzzy, crisp and mixed tables.

Every method runs through `cluster` and returns a `Clustering`. Each class documents its
parameters:

========  =======  ============================================================
name      class    method
========  =======  ============================================================
pfkm      `PFKM`   memberships and typicalities together (the default)
fkm       `FKM`    fuzzy k-means
pkm       `PKM`    possibilistic k-means
cpkm      `CPKM`   possibilistic k-means with exponential typicalities
========  =======  ============================================================
"""

from fuzzydata.clustering._api import cluster
from fuzzydata.clustering._method import Method
from fuzzydata.clustering._prediction import Prediction
from fuzzydata.clustering._result import Clustering
from fuzzydata.clustering.methods.cpkm import CPKM
from fuzzydata.clustering.methods.fkm import FKM
from fuzzydata.clustering.methods.pfkm import PFKM
from fuzzydata.clustering.methods.pkm import PKM

__all__ = [
    "CPKM",
    "FKM",
    "PFKM",
    "PKM",
    "Clustering",
    "Method",
    "Prediction",
    "cluster",
]
