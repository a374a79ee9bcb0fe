"""The ``fuzzydata`` command."""

import argparse
import sys
from collections.abc import Sequence

from fuzzydata.clustering._api import cluster
from fuzzydata.core.errors import FuzzyDataError
from fuzzydata.core.version import __version__
from fuzzydata.datasets import load_elnino


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return the exit code."""
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except (FuzzyDataError, OSError) as error:
        print(f"fuzzydata: error: {error}", file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fuzzydata", description="Clusters and outliers in tables of imprecise values."
    )
    parser.add_argument("--version", action="version", version=f"fuzzydata {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    about = "cluster 61 years of El Niño sea temperatures and write a report"
    demo = commands.add_parser("demo", help=about, description=about)
    demo.add_argument(
        "--report", default="elnino.html", metavar="FILE", help="default: %(default)s"
    )
    demo.set_defaults(run=_demo)
    return parser


def _demo(options: argparse.Namespace) -> None:
    fit = cluster("~ .", load_elnino())
    print(fit.summary())
    fit.report(options.report)
    print(f"\nThe report is in {options.report}.")
