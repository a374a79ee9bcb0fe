"""An MkDocs hook: copy the source to build/api, nested as in the wheel.

mkdocstrings reads the files without importing them, so it cannot follow setuptools' folder mapping.
"""

import re
import shutil
import tomllib
from pathlib import Path

from mkdocs.plugins import event_priority

ROOT = Path(__file__).parents[1]
# Of `tune : {"fast", "grid"} or dict`, griffe would call "fast" the default and drop the rest.
CHOICES = re.compile(r"^( +\w[\w, ]* : )\{([^{}]*)\}", re.M)
# The last four are links in `fuzzydata/`, or text files in a checkout without links.
LEFT_OUT = shutil.ignore_patterns("__pycache__", "clustering", "datasets", "plotting", "validity")


@event_priority(100)  # before mkdocstrings looks for its paths
def on_config(config):
    """Make a fresh copy for this build."""
    nested = ROOT / "build" / "api"
    shutil.rmtree(nested, ignore_errors=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for package, folder in project["tool"]["setuptools"]["package-dir"].items():
        target = nested.joinpath(*package.split("."))
        shutil.copytree(ROOT / folder, target, ignore=LEFT_OUT)
    for file in nested.rglob("*.py"):
        file.write_text(CHOICES.sub(r"\1one of \2", file.read_text("utf-8")), "utf-8")
