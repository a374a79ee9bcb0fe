"""Real data sets (``load_*``), the papers' experiments (``make_*``) and a made-up survey."""

from fuzzydata.datasets._election import load_election
from fuzzydata.datasets._elnino import load_elnino
from fuzzydata.datasets._ferraro2013 import make_ferraro2013
from fuzzydata.datasets._ferraro2017 import make_ferraro2017
from fuzzydata.datasets._leski2014 import make_leski2014
from fuzzydata.datasets._penguins import load_penguins
from fuzzydata.datasets._rousseeuw1995 import load_rousseeuw1995, make_rousseeuw1995
from fuzzydata.datasets._sample import Sample
from fuzzydata.datasets._survey import write_survey
from fuzzydata.datasets._uci import load_iris, load_wine
from fuzzydata.datasets._xenaki2014 import make_xenaki2014

__all__ = [
    "Sample",
    "load_election",
    "load_elnino",
    "load_iris",
    "load_penguins",
    "load_rousseeuw1995",
    "load_wine",
    "make_ferraro2013",
    "make_ferraro2017",
    "make_leski2014",
    "make_rousseeuw1995",
    "make_xenaki2014",
    "write_survey",
]


def __dir__() -> list[str]:
    return list(__all__)
