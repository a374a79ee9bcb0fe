"""The simulation study: a design, its trials, their checkpoint, and the result."""

from fuzzydata.clustering._study.result import Study
from fuzzydata.clustering._study.running import study

__all__ = ["Study", "study"]
