import sys
from types import ModuleType

import pytest

from fuzzydata.core.runtime.extras import import_with_extra


@pytest.mark.parametrize(
    ("installed", "source", "message"),
    [
        (None, "import dask", r'needs dask\. .*pip install "dask\[dataframe,distributed\]"$'),
        (ModuleType("dask"), "from dask import new", "needs a newer dask.*install --upgrade"),
        (None, "import something_else", "^No module named 'something_else'$"),
    ],
)
def test_the_error_fits_the_cause(installed, source, message, tmp_path, monkeypatch):
    (tmp_path / "feature.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(sys.modules, "dask", installed)
    with pytest.raises(ImportError, match=message):
        import_with_extra("feature", "dask", "This")
