"""Public names that are imported on first use, so that ``import fuzzydata`` stays quick."""

import importlib
import sys
import threading
from collections.abc import Mapping

# Two threads that enter a package by different modules can each be handed a half-run one.
_LOCK = threading.RLock()


def fetch(package: str, name: str, homes: Mapping[str, str]) -> object:
    """A package's `__getattr__`. `homes` gives the module that holds, or is, each such name."""
    if name not in homes:
        raise AttributeError(f"module {package!r} has no attribute {name!r}")
    with _LOCK:
        home = importlib.import_module(homes[name])
    value = home if home.__name__ == f"{package}.{name}" else getattr(home, name)
    setattr(sys.modules[package], name, value)
    return value
