"""The manual keeps up with the package."""

import re

import pytest

import fuzzydata as fd
from fuzzydata.clustering.methods import METHODS
from tests.test_examples import ROOT


@pytest.mark.parametrize("module", [fd, fd.clustering, fd.datasets, fd.plotting, fd.validity])
def test_every_public_name_is_in_the_api_reference(module):
    text = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("api*.md"))
    listed = set(re.findall(r"^::: .*\.(\w+)$", text, re.M))
    assert {name for name in module.__all__ if callable(getattr(module, name))} <= listed


def test_every_method_is_in_the_guide():
    guide = (ROOT / "docs" / "methods.md").read_text("utf-8")
    assert [name for name in METHODS if f"| `{name}` |" not in guide] == []
