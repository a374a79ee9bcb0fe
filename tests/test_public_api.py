"""The public surface is what public_api.txt says, and `dir` and `help` reveal all of it.

After adding a name or a parameter, write that file anew with ``python -m tests.public_api``.
"""

import inspect
import pkgutil
import pydoc
import re
from functools import cached_property

import pytest

import fuzzydata as fd
from tests import public_api as api

CALLED = {path: value for path, value in api.surface() if api.is_called(value)}


def prose(value):
    return (inspect.getdoc(value) or "").partition("\nExamples\n")[0]


def described(value):
    """The names that a docstring lists as parameters or quotes as code."""
    text = prose(value)
    listed = re.findall(r"^((?:\*{0,2}\w+, )*\*{0,2}\w+)(?: ?:.*)?$", text, re.MULTILINE)
    return set(re.findall(r"\w+", " ".join(listed))) | set(re.findall(r"`(\w+)[`=]", text))


def referred_to(value):
    """What a docstring sends its reader to for the parameters."""
    paths = re.findall(r"`((?:fuzzydata|pandas)\.[\w.]+)`", prose(value))
    return [pkgutil.resolve_name(path) for path in paths]


def test_names_and_signatures_are_as_pinned():
    text = api.PINNED.read_text(encoding="utf-8")
    pinned, found = text.removeprefix(api.HEADER).strip().splitlines(), api.lines()
    assert [line for line in pinned if line not in found] == [], "changed or gone"
    assert [line for line in found if line not in pinned] == [], "new: python -m tests.public_api"


@pytest.mark.parametrize("package", api.PACKAGES, ids=lambda package: package.__name__)
def test_a_package_shows_its_public_names_and_no_others(package):
    assert dir(package) == sorted(package.__all__)
    page = pydoc.plain(pydoc.render_doc(package))
    for name in set(package.__all__) - {"__version__"}:
        module = inspect.ismodule(getattr(package, name))
        assert re.search(f"`{name}`" if module else rf"^    (class )?{name}\b", page, re.M), name
    with pytest.raises(AttributeError, match="no attribute 'clutser'"):
        _ = package.clutser


def test_completion_and_help_show_every_member_of_an_object():
    df = fd.datasets.make_ferraro2013().data
    fit = fd.cluster("~ .", df, k=2)
    accessors = [df.fuzzy, df.fuzzy.plot, df["x1"].fuzzy, df["x1"].fuzzy.plot]
    results = [fit, fit.plot, fit.summary(), fit.predict(df), fit.profile(), df.fuzzy.pca()]
    assert "fuzzy" in set(dir(df)) & set(dir(df["x1"]))
    for each in [*accessors, *results]:
        names = {name for name, _ in api.members(type(each))}
        assert {name for name in dir(each) if not name.startswith("_")} == names - {"__call__"}
        page = pydoc.plain(pydoc.render_doc(each))
        assert all(re.search(rf"^ \|  {name}\b", page, re.MULTILINE) for name in names), each


def test_everything_public_has_a_docstring():
    kinds = (type, property, cached_property)
    things = {p: v for p, v in api.surface() if isinstance(v, kinds) or inspect.isroutine(v)}
    assert [path for path, value in things.items() if not (value.__doc__ or "").strip()] == []


@pytest.mark.parametrize("path", CALLED)
def test_a_docstring_names_each_parameter_or_says_where_it_is_described(path):
    value = CALLED[path]
    others = referred_to(value)
    known = described(value).union(*map(described, others))
    for each in api.parameters(value):
        passed_on = each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL) and others
        assert each.name in known or passed_on, each.name
