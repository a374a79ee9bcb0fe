"""`auto` warns when a survey's answers are still words, and so had no part in the fit."""

import numpy as np
import pandas as pd
import pytest

import fuzzydata as fd

SCALE = ["never", "sometimes", "often"]
ITEMS = ["q1", "q2", "q3"]


@pytest.fixture
def answers():
    random = np.random.default_rng(0)
    words = {item: random.choice([*SCALE, None], 40) for item in ITEMS}
    return pd.DataFrame({"age": random.normal(40, 9, 40), **words})


def warned(formula, frame):
    return any("likert" in note for note in fd.cluster(formula, frame, 1, "auto").notes)


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_words_on_one_scale_get_a_warning(answers, dtype):
    with pytest.warns(fd.FuzzyDataWarning, match=r"Only 'age' went .* 3 columns .*'q1'.*likert"):
        assert warned("~ .", answers.astype(dict.fromkeys(ITEMS, dtype)))


def test_there_is_none_once_they_are_rated_or_set_aside(answers):
    assert not warned("~ .", answers.fuzzy.likert(ITEMS, SCALE))
    assert not warned("~ age", answers)
    assert not warned("~ . - q1 - q2 - q3", answers)


def test_unrelated_categories_are_no_scale(answers):
    assert not warned("~ .", answers.assign(**{item: answers[item] + item for item in ITEMS}))
