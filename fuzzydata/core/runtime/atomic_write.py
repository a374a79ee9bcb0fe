"""Writing a file so that a failure or Ctrl-C leaves any earlier version whole."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fuzzydata.core.runtime.errors import FuzzyDataError, FuzzyTypeError, show


def as_path(path: object) -> Path:
    """A file name as a `Path`, with ``~`` expanded."""
    if not isinstance(path, str | os.PathLike):
        raise FuzzyTypeError(f"Expected a file name, not a {type(path).__name__}.")
    return Path(path).expanduser()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch file to write, which takes the place of `path` if the block succeeds."""
    target = as_path(path).resolve()
    if not target.parent.is_dir():
        raise FuzzyDataError(f"Cannot write {show(path, 200)}: its folder does not exist.")
    if target.is_dir():
        raise FuzzyDataError(f"Cannot write {show(path, 200)}: it is a folder.")
    # Beside the target, since a rename is atomic only within one file system.
    scratch = target.with_name(f".{uuid.uuid4().hex}{target.suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    finally:
        scratch.unlink(missing_ok=True)
