"""These tests send the forms that the scenarios in the browser do not use."""

import pytest

from tests.support.visitors import Visitor


@pytest.fixture(scope="module")
def staff(site):
    with Visitor(site) as visitor:
        visitor.follow_redirects = True
        yield visitor
