"""`load`: from a saved fit to a `Clustering`."""

import os

from fuzzydata.clustering._api.result import Clustering
from fuzzydata.clustering._saving.file import open_fit


def load(path: str | os.PathLike[str]) -> Clustering:
    """Read a fit that `Clustering.save` wrote. Nothing in the file is run.

    Parameters
    ----------
    path : str or path

    Returns
    -------
    Clustering
        It predicts, summarises, plots and explains as the original did.

    Raises
    ------
    FuzzyDataError
        If the file is absent, truncated, damaged, not a saved fit, or from a newer release. The
        message says which.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.cluster("~ .", fd.datasets.load_elnino()).save("elnino.nc")
    >>> fd.load("elnino.nc")
    <Clustering: pfkm, k=2, sizes 40, 21, 3 outliers; see .summary()>
    """
    return Clustering(open_fit(path))
