import pytest

from tests.support.crosswalks import Folder


@pytest.fixture
def rules(tmp_path):
    return Folder(tmp_path)
