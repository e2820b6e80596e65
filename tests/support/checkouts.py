"""Other people's repositories, which are checked out outside this one."""

import os
from pathlib import Path

import pytest


def checkout(variable, repository):
    if not (path := os.environ.get(variable)):
        pytest.skip(f"Set {variable} to a checkout of {repository}.")
    return Path(path)
