"""A fit as one labelled xarray Dataset."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import numpy as np

from fuzzydata.clustering._fit.fit import Fit
from fuzzydata.core.printing.cluster_names import name_of
from fuzzydata.core.tables.cube import to_xarray

if TYPE_CHECKING:
    import xarray as xr


def as_dataset(fit: Fit) -> xr.Dataset:
    """The Dataset of `Clustering.to_xarray`."""
    import xarray as xr

    data = fit.data
    cube = to_xarray(data.variables)
    # xarray has no missing integer or boolean, and reads those of a NetCDF file as floats too.
    whole = bool(data.used.all())
    labels = (
        fit.prediction.labels.to_numpy(np.int64)
        if whole
        else fit.prediction.labels.to_numpy(float, na_value=np.nan)
    )
    flags = (
        fit.prediction.outliers.to_numpy(bool)
        if whole
        else fit.prediction.outliers.to_numpy(float, na_value=np.nan)
    )
    arrays: dict[str, tuple[Any, Any]] = {
        "prototypes": (["cluster", "variable", "part"], to_xarray(fit.prototypes)),
        "memberships": (["obs", "cluster"], fit.prediction.memberships),
        "typicalities": (["obs", "cluster"], fit.prediction.typicalities),
        "labels": ("obs", labels),
        "outliers": ("obs", flags),
        "outlier_scores": ("obs", fit.prediction.outlier_scores),
        "weights": ("obs", data.weights),
        "classes": ("obs", None if data.classes is None else data.classes.to_numpy()),
        "history": ("iteration", fit.history),
    }
    # Copies, so that editing the Dataset cannot change the fit.
    copies = {name: (dims, np.array(v)) for name, (dims, v) in arrays.items() if v is not None}
    attrs = {
        "call": fit.record.call,
        "method": fit.method.name,
        "params": json.dumps(fit.params),
        "objective": fit.record.run.loss,
        "converged": int(fit.record.run.converged),
        "outlier_cutoff": fit.model.rule.cutoff,
        "notes": "\n".join(list(fit.record.notes)),
    }
    coords: dict[str, Any] = {
        "cluster": np.arange(1, fit.k + 1),
        "iteration": np.arange(len(fit.history)),
    }
    if names := fit.model.names:
        coords["cluster_name"] = ("cluster", [name_of(names, g + 1) for g in range(fit.k)])
    return xr.Dataset({"data": cube, **copies}, coords, attrs)
