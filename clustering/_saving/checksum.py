"""A checksum of a whole file, kept in a last line that NetCDF readers ignore.

HDF5 does not notice a changed number, and can crash on a changed heap, so a file's bytes are
checked before that library sees them.
"""

import hashlib
import os
from pathlib import Path
from typing import BinaryIO

_MARK = b"\nfuzzydata sha256 "
_LENGTH = len(_MARK) + 64 + 1
_CHUNK = 1 << 20


def seal(path: Path) -> None:
    """Append the checksum, and wait until the file is on the disk."""
    with path.open("r+b") as file:
        file.write(_last_line(file, path.stat().st_size))
        file.flush()
        os.fsync(file.fileno())


def is_intact(file: BinaryIO) -> bool | None:
    """Whether the file matches its checksum, or None if it has none."""
    size = file.seek(0, os.SEEK_END) - _LENGTH
    file.seek(max(size, 0))
    line = file.read()
    return line == _last_line(file, size) if line.startswith(_MARK) else None


def _last_line(file: BinaryIO, size: int) -> bytes:
    digest = hashlib.sha256()
    file.seek(0)
    for start in range(0, size, _CHUNK):
        digest.update(file.read(min(_CHUNK, size - start)))
    return _MARK + digest.hexdigest().encode() + b"\n"
