"""Resuming a study, and refusing a file that is not its own."""

import shutil
from pathlib import Path

import pytest
import xarray as xr

import fuzzydata as fd
from fuzzydata.clustering import FKM, PFKM, study
from fuzzydata.clustering._study import trial

VERSION_1 = Path(__file__).with_name("study_v1.jsonl")


def steps(gap, seed):
    """Rows that owe nothing to a random generator, whose stream may change between versions."""
    rows = [[0], [1], [2], [gap], [gap + 1], [gap + 2], [gap + 6 + seed % 4]]
    return rows, [1, 1, 1, 2, 2, 2, 0], [[1], [gap + 1]]


def run(path, **changes):
    call = {
        "methods": {"fkm": {"tune": {"m": [1.5, 2]}}, "pfkm": PFKM(b=2)},
        "design": {"gap": [20, 30]},
        "generator": steps,
        "replications": 2,
    }
    return study(**call | changes, checkpoint=path, n_jobs=1).to_xarray()


@pytest.fixture
def fits(monkeypatch):
    """The fits made so far. Ctrl-C comes in the sixth."""
    made = []

    def counted(*arguments, **options):
        made.append(options["method"])
        if len(made) == 6:
            raise KeyboardInterrupt
        return fd.cluster(*arguments, **options)

    monkeypatch.setattr(trial, "cluster", counted)
    return made


@pytest.fixture
def saved(tmp_path):
    return Path(shutil.copy(VERSION_1, tmp_path))


def test_an_interrupted_study_fits_only_what_is_left(tmp_path, fits):
    path = tmp_path / "study.jsonl"
    with pytest.raises(KeyboardInterrupt):
        run(path)
    with path.open("a") as file:
        file.write('[2, {"fkm": {"clu')
    resumed = run(path)
    assert len(fits) == 6 + 4
    xr.testing.assert_identical(run(path), resumed)
    assert len(fits) == 6 + 4
    xr.testing.assert_identical(resumed, run(None))


def test_a_file_of_version_1_is_read(saved, fits):
    rec = run(saved)["rec"]
    assert not fits
    assert rec.notnull().all()
    assert rec.shape == (2, 2, 2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"design": {"gap": [30, 20]}}, "its design"),
        ({"replications": 3}, "its replications: 2, not 3"),
        ({"seed": 1}, "its seed"),
        ({"starts": 2}, "its methods"),
        ({"methods": [FKM()]}, "its methods"),
        ({"generator": lambda gap, seed: steps(gap + 1, seed)}, "the generator draws"),
    ],
)
def test_another_study_is_refused_and_the_file_kept(saved, changes, message):
    with pytest.raises(fd.FuzzyDataError, match=f"belongs to another study.*{message}"):
        run(saved, **changes)
    assert saved.read_bytes() == VERSION_1.read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version": 1', b'"version": 2', "format version 2.*Upgrade"),
        (b'{"format', b"\xff,year", "not a study's checkpoint"),
        (b"[1, {", b"[9, {", "damaged at line 3"),
        (b'"rec": ', b'"rec": "x", "y": ', "damaged at line 2"),
        (b"[2, {", b"[2, ", "damaged at line 4"),
    ],
)
def test_a_newer_foreign_or_damaged_file_is_refused_and_kept(saved, old, new, message):
    saved.write_bytes(content := saved.read_bytes().replace(old, new))
    with pytest.raises(fd.FuzzyDataError, match=message):
        run(saved)
    assert saved.read_bytes() == content


def test_a_path_that_cannot_be_written_is_refused_before_any_fit(tmp_path, fits):
    for path, message in [(tmp_path, "is a folder"), (tmp_path / "no" / "x", "does not exist")]:
        with pytest.raises(fd.FuzzyDataError, match=message):
            run(path)
    assert not fits
