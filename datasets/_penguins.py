"""The Palmer penguins: a real table in mixed units, with groups and a few blank rows."""

from pathlib import Path

import pandas as pd


def load_penguins() -> pd.DataFrame:
    """Four measurements of 344 penguins of three species, from the Palmer Archipelago.

    Returns
    -------
    DataFrame
        ``bill_length_mm``, ``bill_depth_mm``, ``flipper_length_mm`` and ``body_mass_g``, and the
        categorical ``species``, ``island`` and ``sex``. Two penguins were not measured.

    Notes
    -----
    Source: Gorman, Williams and Fraser (2014), PLoS ONE 9(3): e90081, collected with the Palmer
    Station Long Term Ecological Research programme. Licence: CC0, from ``penguins.csv`` in the R
    package palmerpenguins by Horst, Hill and Gorman, without its column ``year``.

    Examples
    --------
    >>> import fuzzydata as fd
    >>> fd.datasets.load_penguins()["species"].value_counts(sort=False).to_dict()
    {'Adelie': 152, 'Chinstrap': 68, 'Gentoo': 124}
    """
    kinds = dict.fromkeys(("species", "island", "sex"), "category")
    return pd.read_csv(Path(__file__).with_name("penguins.csv")).astype(kinds)
