import shutil
from contextlib import ExitStack

import pytest

from tests.support.sites import serving


@pytest.fixture(scope="module")  # While Playwright runs, its thread can start no other event loop.
def chromium():
    if not (program := shutil.which("chromium")):
        pytest.skip("Chromium: install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=program, args=[only_loopback])


@pytest.fixture
def new_site(tmp_path):
    with serving(tmp_path / "hub") as site:
        yield site


@pytest.fixture
def open_tab(chromium, new_site):
    from tests.support.tabs import tab_on

    with ExitStack() as stack:
        yield lambda: stack.enter_context(tab_on(chromium, new_site))
