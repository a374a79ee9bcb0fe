"""Run the notebooks afresh and store their outputs: ``python -m examples.refresh``."""

from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from tests.test_notebooks import CLAIMS, EXAMPLES, execute, read

if __name__ == "__main__":
    for name in CLAIMS:
        notebook = read(name)
        kept = dict(notebook.metadata)  # a run would add this machine's version of Python
        with TemporaryDirectory() as folder:
            execute(notebook, Path(folder))
        notebook.metadata = nbformat.from_dict(kept)
        nbformat.write(notebook, EXAMPLES / f"{name}.ipynb")
