"""A mixture's components in the space of the features, and EM on them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from fuzzydata.clustering._kernels import student
from fuzzydata.clustering._kernels.jit import compiled, require
from fuzzydata.clustering.methods.mixture.features import LEAST_FLOOR, RATING_FLOOR
from fuzzydata.core.runtime.typing import Bools, Floats, Ints

_NO_LABELS, _NO_BLANKS = np.empty(0, np.intp), np.empty((0, 0), bool)


class Points(NamedTuple):
    """Rows as the kernel takes them: features by rows, weights, and blank cells by row."""

    x: Floats
    weights: Floats
    blank: Bools | None = None

    def take(self, rows: Ints | Bools) -> "Points":
        """Some of the rows."""
        blank = None if self.blank is None else self.blank[rows]
        return Points(np.ascontiguousarray(self.x[:, rows]), self.weights[rows], blank)


class Shape(NamedTuple):
    """What is assumed of the components: see `Mixture`."""

    covariance: str
    shared: bool | str
    dof: float

    def floor(self, features: Floats) -> Floats:
        """Normal components are the textbook model, and keep only the floors of rating scales."""
        if self.dof < math.inf:
            return features
        return np.where(features > RATING_FLOOR, features, LEAST_FLOOR)

    def parameters(self, k: int, p: int) -> int:
        """How many numbers k components in p features take."""
        one = {"round": 1, "diagonal": p, "full": p * (p + 1) // 2}[self.covariance]
        scatters = {True: one, False: k * one, "shape": one + k - 1}[self.shared]
        return k - 1 + k * p + scatters


class Pass(NamedTuple):
    """What a pass over some rows adds up: see `_kernels.student`."""

    sums: Floats
    totals: Floats


class Posteriors(NamedTuple):
    """Components by rows: posteriors, squared distances, and weights in the means."""

    z: Floats
    q: Floats
    v: Floats
    loglik: float

    def choices(self) -> tuple[Ints, Ints]:
        """Each row's first and second component. Where posteriors are 0, the nearer comes first."""
        second, first = np.argsort(self.z + 1e-30 / (1 + self.q), axis=0)[-2:]
        return first, second


@dataclass(frozen=True, eq=False)
class Components:
    """The last of the `shares` is the noise's, and `noise` its log density for each feature."""

    shape: Shape
    floor: Floats
    noise: float
    shares: Floats
    means: Floats
    scatters: Floats

    @classmethod
    def around(cls, shape: Shape, floor: Floats, noise: float, means: Floats) -> Self:
        """Equal round components about these means, for EM from labels to begin with."""
        k, p = means.shape
        one = np.eye(p) if shape.covariance == "full" else np.ones((p, 1))
        shares = np.append(np.full(k, 1 / k), 0.0)
        return cls(shape, floor, noise, shares, means, np.repeat(one[np.newaxis], k, axis=0))

    @property
    def k(self) -> int:
        """The number of components."""
        return len(self.means)

    @property
    def parameters(self) -> int:
        """The number of free parameters."""
        return self.shape.parameters(*self.means.shape) + bool(self.shares[-1])

    def improved(
        self, points: Points, most: int, tol: float, labels: Ints = _NO_LABELS
    ) -> tuple[Self, Pass, Floats] | None:
        """The model after EM, its pass and its log-likelihoods on the way; None if one died out.

        It stops when the log-likelihood for each row gains no more than `tol`.
        """
        new, history = self._copy(), np.empty(most)
        done, outcome = new._call(points, labels, tol, history, np.empty((0, 0, 0)))
        return None if done < 0 else (new, outcome, history[:done])

    def summed(self, points: Points) -> Pass:
        """One pass, which changes nothing."""
        return self._call(points, _NO_LABELS, 0.0, np.empty(0), np.empty((0, 0, 0)))[1]

    def updated(self, outcome: Pass) -> Self | None:
        """The model after the M step for a pass; None if a component has died out."""
        if not (outcome.sums[:, -1, 1] > student.DEAD).all():
            return None
        k, p, m = self.scatters.shape
        require(outcome.sums.shape == (k, p + 1, m + 2) and len(outcome.totals) == 3, "the sums")
        new, kernel = self._copy(), compiled(student.update, student.UPDATE)
        kernel(*new._arguments(0.0), outcome.sums.copy(), outcome.totals)
        return new

    def posteriors(self, points: Points, noise: bool = True) -> Posteriors:
        """What the model says of each row. Without `noise`, the posteriors add up to 1."""
        model = self if noise else replace(self, shares=np.append(self.shares[:-1], 0.0))
        out = np.empty((3, self.k + 1, len(points.weights)))
        _, outcome = model._call(points, _NO_LABELS, 0.0, np.empty(0), out)
        z, q, v = out[:, :-1]
        return Posteriors(z, np.maximum(q, 0.0), v, float(outcome.totals[student.LOGLIK]))

    def _copy(self) -> Self:
        arrays = self.shares.copy(), self.means.copy(), self.scatters.copy()
        return type(self)(self.shape, self.floor, self.noise, *arrays)

    def _arguments(self, tol: float) -> tuple[Floats, ...]:
        covariance, shared, dof = self.shape
        tie = {True: student.SHARED, False: student.OWN, "shape": student.PROPORTIONAL}[shared]
        # Normal components are the textbook model; the prior there only keeps a scatter regular.
        prior = 1.0 if dof < math.inf else 1e-6
        settings = np.array([dof, self.noise, covariance == "round", tie, prior, tol])
        return self.shares, self.means, self.scatters, self.floor, settings

    def _call(
        self, points: Points, labels: Ints, tol: float, history: Floats, out: Floats
    ) -> tuple[int, Pass]:
        (k, p), (x, weights, blank) = self.means.shape, points
        m, n = self.scatters.shape[-1], len(weights)
        shapes = x.shape, self.shares.shape, self.scatters.shape, self.floor.shape
        require(shapes == ((p, n), (k + 1,), (k, p, m), (p,)) and m in (1, p), "the components")
        require(len(labels) in (0, n) and (blank is None or blank.shape == (n, p)), "the rows")
        outcome = Pass(np.empty((k, p + 1, m + 2)), np.empty(3))
        rows = x, weights, _NO_BLANKS if blank is None else blank, labels
        model = self._arguments(tol * weights.sum())
        return compiled(student.em, student.EM)(*rows, *model, *outcome, history, out), outcome
