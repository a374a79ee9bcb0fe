"""Every benchmark of speed and memory, each in its own process. Name some to run only those."""

import subprocess
import sys
from pathlib import Path

ALL = (
    "iteration",
    "search",
    "scale",
    "startup",
    "columns",
    "reading",
    "workbooks",
    "reports",
    "beyond_memory",
)

if __name__ == "__main__":
    for name in sys.argv[1:] or ALL:
        subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")], check=True)
