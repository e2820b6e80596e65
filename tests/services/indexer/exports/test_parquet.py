import sys

import pytest

from stook_indexer.exports.parquet import require_pyarrow
from stook_records.errors import InvalidError


def test_parquet_without_its_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InvalidError, match="parquet extra"):
        require_pyarrow()
