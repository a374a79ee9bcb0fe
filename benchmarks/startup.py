"""Importing and the first fit, each in a new process, against pandas' own import."""

import json
import os
import subprocess
import sys
import tempfile

import pandas as pd
from _timing import report

CODE = """
import json, time
marks = [time.perf_counter()]
import pandas as pd
marks.append(time.perf_counter())
import fuzzydata as fd
marks.append(time.perf_counter())
fd.cluster("~ .", pd.DataFrame({"x": fd.sym([1, 2, 3, 4, 11, 12, 13, 14], 1)}), k=2)
marks.append(time.perf_counter())
print(json.dumps([later - earlier for earlier, later in zip(marks, marks[1:])]))
"""


def once() -> dict[str, float]:
    """Two processes that share a new, empty cache of compiled code."""
    with tempfile.TemporaryDirectory() as cache:
        command, names = [sys.executable, "-c", CODE], os.environ | {"NUMBA_CACHE_DIR": cache}
        first, later = (json.loads(subprocess.check_output(command, env=names)) for _ in range(2))
    return {
        "import pandas": later[0],
        "import fuzzydata": later[1],
        "first fit ever": first[2],
        "first fit, later process": later[2],
    }


def main() -> None:
    """Print the medians of seven trials."""
    times = pd.DataFrame([once() for _ in range(7)]).median()
    ratios = times / times["import pandas"]
    report("Starting", pd.DataFrame({"seconds": times, "times pandas' import": ratios}))


if __name__ == "__main__":
    main()
