"""What holds for every writer: of tables, of fits and of reports."""

import errno
import os
import stat
import subprocess
import sys

import pytest

import fuzzydata as fd
from fuzzydata.core.runtime.atomic_write import replacing
from tests.io.tables import wines

posix = pytest.mark.skipif(os.name != "posix", reason="needs file modes and limits on size")

FULL_DISK = """
import errno, gc, os, resource, signal, tempfile, fuzzydata as fd
years = fd.datasets.load_elnino()
fit = fd.cluster("~ .", years, 2, "kmeans")
import matplotlib.font_manager
writers = {f"t.{s}": lambda name: fd.write(years, name) for s in ("csv", "xlsx", "parquet", "nc")}
writers |= {"fit.nc": fit.save, "r.html": fit.report, "r.xlsx": fit.report}
for name in writers:
    with open(name, "w") as file:
        file.write("earlier")
tempfile.tempdir = os.getcwd()
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, resource.RLIM_INFINITY))
for name, writer in writers.items():
    try:
        writer(name)
    except OSError as error:
        print(isinstance(error, fd.FuzzyDataError), error.errno == errno.EFBIG, error)
gc.collect()
print(sorted(os.listdir()) == sorted(writers))
"""


@posix
def test_a_disk_that_fills_up_is_reported_and_costs_no_earlier_file(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", FULL_DISK], cwd=tmp_path, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    *errors, tidy = done.stdout.splitlines()
    files = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert sorted(line.partition(":")[0] for line in errors) == [
        f"True True Cannot write {name!r}" for name in sorted(files)
    ]
    assert (tidy, set(files.values()), len(files)) == ("True", {"earlier"}, 7)


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "t.csv").write_text("earlier")
    return tmp_path / "t.csv"


def test_a_read_only_file_is_not_replaced(earlier):
    earlier.chmod(0o444)
    with pytest.raises(PermissionError, match=r"t\.csv': it is read-only"):
        fd.write(wines(), earlier)
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["earlier"]


@posix
@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666])
def test_a_scratch_file_is_never_more_readable_than_its_target(mode, earlier):
    earlier.chmod(mode)
    with replacing(earlier) as scratch:
        scratch.write_text("secret")
        assert not stat.S_IMODE(scratch.stat().st_mode) & ~mode
    assert stat.S_IMODE(earlier.stat().st_mode) == mode


@posix
def test_a_new_file_has_the_usual_mode_and_a_pipe_is_not_replaced(earlier):
    fd.write(wines(), earlier.with_name("new.csv"))
    assert earlier.with_name("new.csv").stat().st_mode == earlier.stat().st_mode
    os.mkfifo(earlier.with_name("pipe.csv"))
    with pytest.raises(fd.FuzzyDataError, match="a device or a pipe"):
        fd.write(wines(), earlier.with_name("pipe.csv"))


@pytest.mark.parametrize("lock", ["~$t.csv", ".~lock.t.csv#"])
def test_a_file_that_a_spreadsheet_has_marked_as_open(lock, earlier):
    earlier.with_name(lock).touch()
    with pytest.raises(fd.FuzzyDataError, match="open in a spreadsheet"):
        fd.write(wines(), earlier)
    assert earlier.read_text() == "earlier"


def test_a_file_that_windows_holds_open(earlier, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(PermissionError, match=r"t\.csv': it seems to be open .* spreadsheet"):
        fd.write(wines(), earlier)
    assert [path.read_text() for path in earlier.parent.iterdir()] == ["earlier"]
