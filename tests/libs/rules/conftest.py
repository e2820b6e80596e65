from collections.abc import Callable
from functools import partial
from pathlib import Path

import pytest

from tests.libs.rules.markup import write_files
from tests.support.checkouts import checkout


@pytest.fixture
def write(tmp_path: Path) -> Callable[[dict[str, str]], Path]:
    """Writes files into a folder whose name needs escaping in a URI, and gives that folder."""
    return partial(write_files, tmp_path / "our rulés")


@pytest.fixture(scope="session")
def aggregator_mdx() -> Path:
    return checkout("STOOK_TEST_AGGREGATOR_MDX", "tulibraries/aggregator_mdx")
