"""A browser's tab on the console, worked by keyboard, which collects the faults that it sees."""

import os
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

THUMBNAILS = "https://thumbnails.example/"

_SCREENSHOTS = os.environ.get("STOOK_TEST_SCREENSHOTS")
_PICTURE = '<svg xmlns="http://www.w3.org/2000/svg" style="background: tan"/>'
_WIDE, _NARROW = {"width": 1280, "height": 800}, {"width": 360, "height": 740}
_PATIENCE = 30_000
_AXE = """async (options) => (await axe.run({...options, resultTypes: ["violations"]})).violations
    .filter((each) => ["serious", "critical"].includes(each.impact))
    .map((each) => `${each.id}: ${each.nodes[0].html}`)"""
_INJECTED = """[...document.querySelectorAll(
    'body script, [onerror], [data-injected], [href^="javascript" i], [src^="javascript" i]'
)].map((each) => `injected: ${each.outerHTML}`)"""
_IS_TOO_WIDE = "document.documentElement.scrollWidth > document.documentElement.clientWidth"


class Tab:
    def __init__(self, page):
        self.page = page
        self.faults = []
        self.inspected = set()

    def press(self, name, role="button"):
        """Enter, on a control that the Tab key reaches and that leads to another page."""
        with self.page.expect_navigation():
            self._reach(self.page.get_by_role(role, name=name, exact=True).first).press("Enter")

    def follow(self, name):
        self.press(name, "link")

    def fill(self, label, text):
        self._reach(self.page.get_by_label(label).first).fill(text)

    def tick(self, label):
        self._reach(self.page.get_by_role("checkbox", name=label)).press("Space")

    def choose(self, label, option):
        self._reach(self.page.get_by_role("combobox", name=label).first).select_option(option)

    def unfold(self, text):
        self.page.locator("summary", has_text=text).first.press("Enter")

    def attach(self, name, text):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}
        self._reach(self.page.locator("[type=file]")).set_input_files(file)

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=name).first.press("Enter")
        return started.value.path().read_text("utf-8-sig")

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=_PATIENCE)

    def inspect(self, name):
        """The page in light and wide, and then in dark and narrow."""
        page = self.page
        page.evaluate(AXE_SCRIPT)
        found = page.evaluate(_INJECTED)
        for scheme, size, options in [
            ("dark", _NARROW, {"runOnly": ["color-contrast", "link-in-text-block"]}),
            ("light", _WIDE, {}),
        ]:
            page.emulate_media(color_scheme=scheme)
            page.set_viewport_size(size)
            found += page.evaluate(_AXE, options)
            found += [f"scrolls sideways at {size['width']}"] * page.evaluate(_IS_TOO_WIDE)
            if _SCREENSHOTS:
                page.screenshot(path=Path(_SCREENSHOTS, f"{name}-{scheme}.png"), full_page=True)
        self.faults += [f"{name}: {each}" for each in found]
        self.inspected.add(urlsplit(page.url).path)

    def _reach(self, control):
        assert control.evaluate("(each) => each.tabIndex") == 0
        return control


@contextmanager
def tab_on(browser, site):
    def answer_elsewhere(route):
        if route.request.url.startswith(THUMBNAILS):
            return route.fulfill(body=_PICTURE, content_type="image/svg+xml")
        tab.faults.append(f"asked for {route.request.url}")
        return route.abort()

    def note(message):
        # Chromium logs the status of a page that is itself an error.
        is_error_page = "status of 4" in message.text and "/static/" not in message.location["url"]
        if message.type == "error" and not is_error_page:
            tab.faults.append(f"{tab.page.url}: {message.text}")

    def answer(dialog):
        if dialog.type == "alert":
            tab.faults.append(f"{tab.page.url}: a script ran")
        dialog.accept()

    with browser.new_context(base_url=site.url, viewport=_WIDE) as context:
        context.set_default_timeout(_PATIENCE)
        context.route(lambda url: not url.startswith(f"{site.url}/"), answer_elsewhere)
        tab = Tab(context.new_page())
        tab.page.on("console", note)
        tab.page.on("pageerror", lambda error: tab.faults.append(str(error)))
        tab.page.on("dialog", answer)
        yield tab
