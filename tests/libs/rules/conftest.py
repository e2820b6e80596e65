from collections.abc import Callable
from pathlib import Path

import pytest

from tests.support.checkouts import checkout


@pytest.fixture
def write(tmp_path: Path) -> Callable[[dict[str, str]], Path]:
    """Writes files into a folder whose name needs escaping in a URI, and gives that folder."""

    def write_files(files: dict[str, str]) -> Path:
        folder = tmp_path / "our rulés"
        for path, text in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text, encoding="utf-8")
        return folder

    return write_files


@pytest.fixture(scope="session")
def aggregator_mdx() -> Path:
    return checkout("STOOK_TEST_AGGREGATOR_MDX", "tulibraries/aggregator_mdx")
