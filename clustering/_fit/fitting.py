"""From checked arguments and a `Source` to a `Fit` with its notes."""

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from fuzzydata.clustering._engine.loop import Loop
from fuzzydata.clustering._engine.rows import Rows
from fuzzydata.clustering._engine.threads import Threads
from fuzzydata.clustering._fit.fit import Fit
from fuzzydata.clustering._fit.missing_notes import on_missing
from fuzzydata.clustering._fit.notes import Note, on_fit, on_scales, on_search
from fuzzydata.clustering._fit.provenance import Record
from fuzzydata.clustering._fit.source import Source
from fuzzydata.clustering._input.k_and_start import check_magnitude, read_init, read_k
from fuzzydata.clustering._search.selection import Candidate, Plan, choose, search, tabulate
from fuzzydata.core.runtime.errors import warn
from fuzzydata.core.runtime.progress import Progress
from fuzzydata.validity._internal import LIKELIHOODS


@dataclass(frozen=True, eq=False)
class Request:
    """What the caller asked for. `k` and the start are checked once the rows are known."""

    call: str
    plan: Plan
    k: Any
    index: str
    cutoff: float
    options: dict[str, Any]
    """The keyword arguments of `Loop`."""
    init: Any = None
    init_memberships: Any = None
    n_jobs: int | None = None
    executor: Executor | None = None
    progress: bool | None = None


def fit_source(source: Source, request: Request, threads: Threads) -> Fit:
    """Fit the one candidate, or the best of several."""
    rows, plan, index = source.rows, request.plan, request.index
    check_magnitude(rows)
    init = read_init(request.init, request.init_memberships, source.table)
    loop = replace(Loop(rows, **request.options), init=init)
    ks = read_k(request.k, plan.methods[0], loop.init, rows)
    notes = [Note(text) for text in plan.notes]
    if len(ks) == 1 and not plan.free:
        with Progress("Clustering", None, request.progress, "step") as bar:
            run = replace(loop, pulse=bar.advance).fit(plan.methods[0], ks[0])
        best, selection = Candidate(plan.methods[0], run.state.k, run), None
    else:
        candidates = search(loop, plan, ks, index, threads, request.executor, request.progress)
        best = choose(candidates, index)
        selection = tabulate(candidates, best, plan.free, index)
        notes += on_search(candidates, best)
        if best.batched:  # so that `method=fit.method` repeats the fit to the last digit
            best = replace(best, run=loop.fit(best.method, best.k))
    assert best.run is not None
    run = loop.ordered(best.run)
    record = Record(
        request.call, run, index, selection, (), request.options, request.n_jobs, ks[-1]
    )
    return diagnosed(source.result(best.method, request.cutoff, record), rows, notes)


def diagnosed(fit: Fit, rows: Rows, more: Iterable[Note]) -> Fit:
    """The fit with the notes on it and on its data, then `more`. Grave ones are also warnings."""
    tried = fit.record.selection
    chose_k = tried is not None and tried["k"].nunique() > 1
    chose_k &= fit.record.index not in LIKELIHOODS  # by distances, which have units
    notes = [
        *on_fit(rows, fit.model, fit.record.run, fit.census, partial(_members, fit)),
        *on_missing(rows, fit.model, fit.dropped),
        *([] if fit.data.standardized else on_scales(rows, fit.model, chose_k)),
        *more,
    ]
    for note in notes:
        if note.grave:
            warn(note.text)
    return fit.noting(tuple(note.text for note in notes))


def _members(fit: Fit, clusters: list[int]) -> list[Hashable]:
    labels = fit.in_memory.prediction.labels
    return list(labels.index[labels.isin(clusters)])
