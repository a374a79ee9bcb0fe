"""`fit.plot`: hands a fit's frames to `fuzzydata.plotting`, which is imported on first use."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fuzzydata.clustering._result import Clustering


class Plots:
    """The figures of a fit. Each takes a matplotlib `ax` to draw on, and returns it."""

    def __init__(self, fit: "Clustering") -> None:
        self._fit = fit

    def biplot(
        self,
        *,
        components: Sequence[int] = (1, 2),
        alpha: float = 0.0,
        rotation: str | None = None,
        boxes: str = "auto",
        arrows: int = 12,
        names: int = 15,
        max_rows: int = 3000,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """The rows and prototypes on two fuzzy principal components, in the fit's own distance.

        `fuzzydata.plotting.biplot` describes the figure and the options.

        Examples
        --------
        >>> import fuzzydata as fd
        >>> ax = fd.cluster("~ .", fd.datasets.load_elnino()).plot.biplot(alpha=0.5)
        >>> ax.get_xlabel()[:11]
        'Component 1'
        """
        from fuzzydata.plotting import biplot

        fit, data = self._fit, self._fit._data
        shared = fit.memberships is not None
        return biplot(
            data.variables,
            labels=fit.labels,
            memberships=fit.memberships if shared else fit.typicalities,
            degree="membership" if shared else "typicality",
            prototypes=fit.prototypes,
            outliers=fit.outliers,
            weights=data.weights,
            w=fit._model.state.w,
            standardize=data.standardized,
            components=components,
            alpha=alpha,
            rotation=rotation,
            boxes=boxes,
            arrows=arrows,
            names=names,
            max_rows=max_rows,
            ax=ax,
        )
