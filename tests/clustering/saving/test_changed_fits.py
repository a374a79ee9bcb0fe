"""A saved fit that was changed and sealed again gives a fit that works, or an error."""

import functools
import warnings
from contextlib import suppress

import numpy as np
import pytest

import fuzzydata as fd
from fuzzydata.clustering._saving.file import fit_in, write_groups
from fuzzydata.clustering._saving.netcdf_groups import to_groups
from fuzzydata.clustering.methods import METHODS
from tests.clustering.saving.changes import RESHAPES, RETYPES, changed_at_random, with_array
from tests.clustering.tables import groups, quietly

# Every method, and every option that changes which arrays a fit holds.
CASES = {name: {"method": name} for name in METHODS} | {
    "noise": {"method": "medoids", "noise": "auto"},
    "trim": {"method": "gk", "trim": 0.1, "shrink": 0.1},
    "unordered": {"method": "fcom", "ordering": "none"},
    "adaptive": {"method": "contrast", "criterion": "adaptive", "noise": 9},
    "sand": {"method": "contrast", "criterion": "sand"},
    "squared": {"method": "relational", "metric": "sqeuclidean", "noise": 9},
    "precomputed": {"method": "relational", "metric": "precomputed"},
    "joined": {"method": "mixture", "covariance": "full", "components": 3, "dof": np.inf},
    "auto": {"method": "auto"},
    "searched": {"k": [2, 3], "tune": {"m": [1.5, 2]}, "weights": np.arange(30) % 3 + 1},
}
CHANGES = 20


@functools.cache
def saved(case):
    """The table of a case, and the groups of its fit."""
    table, truth = groups("triangular", sizes=(15, 15), p=2)
    if case == "precomputed":
        table = table.fuzzy.distances()
    table = table.assign(kind=np.array(["a", "b"])[truth - 1])
    fit = quietly("kind ~ .", table, **({"k": 2, "starts": 1} | CASES[case]))
    return table, to_groups(fit._fit)


def use(fit, table):
    """Whatever runs on the model or reads the record. A refusal is as good as an answer."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # wrong numbers may overflow
        for read in (
            lambda: fit.predict(table[::-1]).to_frame(),
            lambda: fit.summary().as_text(),
            fit.augment,
            fit.to_xarray,
        ):
            with suppress(fd.FuzzyDataError):
                read()


@pytest.mark.parametrize("case", CASES)
def test_any_other_shape_or_type_of_a_models_array_is_refused(case):
    _, whole = saved(case)
    model = fit_in(whole, "fit.nc").model
    state = model.state
    layout = model.method._layout()
    changes = [*RESHAPES.values(), *RETYPES.values(), lambda x: x * np.nan]
    for path, arrays in (("/model/per_cluster", state.each), ("/model/shared", state.shared)):
        for name in arrays:
            for change in changes + [None] * (not layout[name].optional):
                if changed := with_array(whole, path, name, change):
                    with pytest.raises(fd.FuzzyDataError, match="it is damaged"):
                        fit_in(changed, "fit.nc")


def test_an_array_that_would_switch_on_another_option_is_refused():
    _, whole = saved("fkm")
    changed = whole | {"/model/shared": whole["/model/shared"].assign(noise=4.0)}
    with pytest.raises(fd.FuzzyDataError, match="its method has no array 'noise'"):
        fit_in(changed, "fit.nc")


@pytest.mark.parametrize("path", ["/", "/rows", "/model"])
def test_any_other_shape_or_type_of_a_common_array_is_refused(path):
    _, whole = saved("searched")
    for name in whole[path].data_vars:
        for how, change in (RESHAPES | RETYPES).items():
            free = name == "objective" and how.endswith(("shorter", "longer", "entry"))
            if not free and (changed := with_array(whole, path, name, change)):
                with pytest.raises(fd.FuzzyDataError, match="it is damaged"):
                    fit_in(changed, "fit.nc")


@pytest.mark.parametrize("case", CASES)
def test_seeded_changes_give_a_fit_or_an_error(case):
    table, whole = saved(case)
    rng, refused = np.random.default_rng(list(case.encode())), 0
    for _ in range(CHANGES):
        what, changed = changed_at_random(whole, rng)
        try:
            try:
                fit = fd.Clustering(fit_in(changed, "fit.nc"))
            except fd.FuzzyDataError:
                refused += 1
            else:
                use(fit, table)
        except Exception as error:
            error.add_note(what)
            raise
    assert refused


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("values", lambda x: x[:1], r"'values' has the shape \(1, 30\), not \(6, 30\)"),
        ("below", lambda x: x[:, :2], r"'below' has the shape \(6, 2\), not \(6, 31\)"),
        ("values", np.flip, "'values' must hold ascending numbers"),
        ("scale", np.zeros_like, "'scale' must hold numbers above 0, not 0.0"),
        ("below", None, "'below' is missing"),
    ],
)
def test_a_sealed_fcom_file_is_refused_with_the_cause(name, change, message, tmp_path):
    write_groups(with_array(saved("fcom")[1], "/model/shared", name, change), tmp_path / "fit.nc")
    with pytest.raises(fd.FuzzyDataError, match=rf"fit.nc': it is damaged: {message}"):
        fd.load(tmp_path / "fit.nc")
