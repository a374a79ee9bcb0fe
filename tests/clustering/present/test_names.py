"""Named clusters."""

import pickle

import pandas as pd
import pytest

import fuzzydata as fd

NAMES = {1: "<b>& 5%", 2: "Größe $x$"}


@pytest.fixture(scope="module")
def plain():
    df = fd.datasets.load_elnino()
    df.iloc[0, 0] = pd.NA
    return fd.cluster("~ .", df.assign(year_=df.index), k=2)


@pytest.fixture(scope="module")
def named(plain):
    return plain.with_names(NAMES)


def test_labels_stay_numbers_and_the_first_fit_is_unchanged(plain, named):
    pd.testing.assert_series_equal(named.labels, plain.labels)
    assert (plain.names, named.names) == ({}, NAMES)
    assert "cluster_name" not in plain.augment()


def test_rows_carry_their_cluster_s_name(named):
    new = named.predict(fd.datasets.load_elnino().iloc[1:]).to_frame()
    for rows in (named.augment(), new, named.least_typical()):
        assert (
            rows["cluster_name"].dropna().tolist() == rows["cluster"].dropna().map(NAMES).tolist()
        )
    assert pd.isna(named.augment()["cluster_name"].iloc[0])


def test_every_printed_result_has_the_names(named):
    for result in (named.summary(), named.profile(), named.explain("~ year_"), named.stability(4)):
        assert all(name in repr(result) for name in NAMES.values())
    assert named.to_xarray()["cluster_name"].to_numpy().tolist() == list(NAMES.values())


def test_names_survive_saving_pickling_and_a_new_cutoff(plain, named, tmp_path):
    for fit in (named, plain.with_names({2: "=1+1"})):
        fit.save(tmp_path / "fit.nc")
        copies = fd.load(tmp_path / "fit.nc"), pickle.loads(pickle.dumps(fit))
        for copy in (*copies, fit.with_outlier_cutoff(3)):
            assert copy.names == fit.names
            assert copy.augment()["cluster_name"].equals(fit.augment()["cluster_name"])


def test_a_cluster_that_is_not_named_keeps_what_it_had(plain, named):
    assert named.with_names({2: "Warm"}).names == {1: NAMES[1], 2: "Warm"}
    assert set(plain.with_names({2: "Warm"}).augment()["cluster_name"].dropna()) == {
        "Cluster 1",
        "Warm",
    }


@pytest.mark.parametrize(
    ("names", "message"),
    [
        ({3: "a"}, "no cluster 3: the fit has 2 clusters"),
        ({0: "a"}, "no cluster 0"),
        ({"1": "a"}, "no cluster '1'"),
        ({True: "a"}, "no cluster True"),
        ({1: "a", 2: "a "}, "1 and 2 would both be called 'a'"),
        ({1: "Cluster 2"}, "1 and 2 would both be called"),
        ({1: " "}, "1 to 200 characters"),
        ({1: 5}, "must be text"),
        (["a", "b"], "must be a dict"),
    ],
)
def test_bad_names_are_refused(plain, names, message):
    with pytest.raises(fd.FuzzyDataError, match=message):
        plain.with_names(names)
