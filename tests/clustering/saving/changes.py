"""Seeded changes to the groups of a saved fit, as a careless editor might make them."""

import json

import numpy as np
import xarray as xr

RESHAPES = {
    "shorter": lambda x: x[..., :-1],
    "first axis shorter": lambda x: x[:-1],
    "one entry": lambda x: x[..., :1],
    "empty": lambda x: x[..., :0],
    "longer": lambda x: np.concatenate([x, x], axis=-1),
    "an axis more": lambda x: x[..., np.newaxis],
    "an axis less": lambda x: x[..., 0],
}
RETYPES = {
    "text": lambda x: x.astype(str).astype(object),
    "complex": lambda x: x.astype(complex),
}
REVALUES = {
    "transposed": lambda x: x.T,
    "reversed": np.flip,
    "negated": lambda x: -x,
    "zero": np.zeros_like,
    "shifted": lambda x: x + 1000.0,
    "halved": lambda x: x / 2,
    "whole": lambda x: x.astype(np.int8),
    "not a number": lambda x: x * np.nan,
    "infinite": lambda x: x + np.inf,
}
JSON = [None, True, -1, 0, 3, 2.5, 1e300, "", "x", [], [1], ["x"], [[]], {}, {"x": 1}]


def with_array(groups, path, name, change):
    """The groups with one array changed or, for None, dropped. None if it cannot be so changed."""
    rest = groups[path].drop_vars(name)
    if change is not None:
        old = groups[path].variables[name].to_numpy()
        try:
            with np.errstate(all="ignore"):
                new = np.asarray(change(old))
        except (IndexError, TypeError, ValueError):
            return None
        if new.dtype == old.dtype and np.array_equal(new, old):
            return None
        rest[name] = xr.Variable([f"changed_{axis}" for axis in range(new.ndim)], new)
    return groups | {path: rest}


def _places(value, trail=()):
    yield trail
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from _places(value[key], (*trail, key))


def _pick(rng, options):
    options = list(options)
    return options[rng.integers(len(options))]


def _with_json(groups, path, rng):
    key = "description" if path == "/" else "fuzzydata_layout"
    holder = whole = [json.loads(groups[path].attrs[key])]
    *trail, last = _pick(rng, list(_places(whole))[1:])
    for step in trail:
        holder = holder[step]
    holder[last] = new = _pick(rng, JSON)
    if trail and rng.random() < 0.2:
        new = f"dropped {holder.pop(last)}"
    changed = groups[path].assign_attrs({key: json.dumps(whole[0])})
    return f"{path} {[*trail, last]}: {new!r}", groups | {path: changed}


def changed_at_random(groups, rng):
    """What was changed, and the groups after that one change."""
    while True:
        path, kind = _pick(rng, groups), rng.random()
        if kind < 0.03 and path != "/":
            return f"{path} dropped", {key: groups[key] for key in groups if key != path}
        if kind < 0.3:
            return _with_json(groups, "/", rng)
        if kind < 0.5 and "fuzzydata_layout" in groups[path].attrs:
            return _with_json(groups, path, rng)
        if groups[path].data_vars:
            name = _pick(rng, groups[path].data_vars)
            how, change = _pick(rng, (RESHAPES | RETYPES | REVALUES | {"dropped": None}).items())
            if changed := with_array(groups, path, name, change):
                return f"{path} {name}: {how}", changed
