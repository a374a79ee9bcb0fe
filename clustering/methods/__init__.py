"""Private: the methods, a file for each family, and their registry."""

from collections.abc import Mapping
from typing import Any

from fuzzydata.clustering._engine.method import Method
from fuzzydata.clustering.methods.cpkm import CPKM
from fuzzydata.clustering.methods.entropy import Entropy
from fuzzydata.clustering.methods.fcom.method import FCOM
from fuzzydata.clustering.methods.fkm import FKM
from fuzzydata.clustering.methods.fpcm import FPCM
from fuzzydata.clustering.methods.kmeans import KMeans
from fuzzydata.clustering.methods.medoids import Medoids
from fuzzydata.clustering.methods.mixture.auto import Auto
from fuzzydata.clustering.methods.mixture.method import Mixture
from fuzzydata.clustering.methods.pfkm import PFKM
from fuzzydata.clustering.methods.pkm import PKM
from fuzzydata.clustering.methods.relational.method import Relational
from fuzzydata.clustering.methods.repulsion.method import Repulsion
from fuzzydata.clustering.methods.scatter.contrast import Contrast
from fuzzydata.clustering.methods.scatter.gg import GG
from fuzzydata.clustering.methods.scatter.gk import GK
from fuzzydata.clustering.methods.sparse.method import APCM, SAPCM, SeqSAPCM
from fuzzydata.clustering.methods.upfc import UPFC
from fuzzydata.core.runtime.checks import check_choice

_ALL: tuple[type[Method], ...] = (
    PFKM,
    FKM,
    PKM,
    CPKM,
    FPCM,
    UPFC,
    KMeans,
    Entropy,
    Contrast,
    Repulsion,
    FCOM,
    APCM,
    SAPCM,
    SeqSAPCM,
    GK,
    GG,
    Mixture,
    Medoids,
    Relational,
)
METHODS = {method.name: method for method in _ALL}
NAMED: dict[str, type[Method]] = {Auto.name: Auto, **METHODS}
"""What `method` may name. No fit has the method "auto": it has the one that was chosen."""


def resolve(method: str | Method | type[Method], parameters: Mapping[str, Any]) -> Method:
    """The method of this name, or this instance, with the given parameters."""
    if isinstance(method, type) and issubclass(method, Method):
        method = method()
    elif not isinstance(method, Method):
        method = NAMED[check_choice("method", method, NAMED)]()
    return method._set(parameters)
