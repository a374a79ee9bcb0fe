"""Measuring the same thing in this tree and in an older one, each in processes of its own."""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd


def parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments of a part that compares trees."""
    made = argparse.ArgumentParser(description=description)
    made.add_argument("--old", type=Path, metavar="FOLDER", help="an unpacked older version")
    made.add_argument("--inside", help=argparse.SUPPRESS)
    return made


def in_each_tree(
    arguments: argparse.Namespace,
    measure: Callable[[str], Mapping[str, float]],
    given: str = "-",
    rounds: int = 1,
) -> pd.DataFrame:
    """The medians of ``measure(given)``, with a column for each tree. The trees take turns.

    The script is run again for each, and ends here.
    """
    if arguments.inside:
        print(json.dumps(dict(measure(arguments.inside))))
        sys.exit()
    trees = {"this tree": os.environ.copy()}
    if arguments.old:
        if not (arguments.old / "fuzzydata").is_dir():
            sys.exit(f"{arguments.old} holds no folder fuzzydata.")
        trees["old tree"] = os.environ | {"PYTHONPATH": str(arguments.old.resolve())}
    command = [sys.executable, sys.argv[0], "--inside", given]
    found = {name: [] for name in trees}
    for _ in range(rounds):
        for name, names in trees.items():
            found[name].append(json.loads(subprocess.check_output(command, env=names)))
    return pd.DataFrame({name: pd.DataFrame(rows).median() for name, rows in found.items()})
