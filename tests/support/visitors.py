"""Someone at the console, with cookies but no browser."""

import httpx
from lxml import html

from tests.support.processes import wait_for

PASSWORD = "a long enough phrase"


class Visitor(httpx.Client):
    """With an `address`, the requests come as through a proxy, from there."""

    def __init__(self, site, address=None):
        headers = {"X-Forwarded-For": address} if address else {}
        super().__init__(base_url=site.url, headers=headers, timeout=120, verify=False)

    def csrf(self, page="/checker"):
        shown = self.get(page, follow_redirects=True)
        return html.fromstring(shown.text).xpath("string(//input[@name='csrf']/@value)")

    def send_form(self, path, files=None, **fields):
        return self.post(path, data={"csrf": self.csrf(), **fields}, files=files)

    def sign_in(self, name, password=PASSWORD, **fields):
        return self.send_form("/sign-in", name=name, password=password, **fields)

    @property
    def is_signed_in(self):
        return self.get("/account").status_code == 200


def words(response):
    return " ".join(html.fromstring(response.text).find(".//main").text_content().split())


def press(visitor, page, button, typed=(), files=None):
    """Send a page's form as a browser would."""
    [control, *_] = html.fromstring(page.text).xpath("//button[normalize-space()=$b]", b=button)
    form = next(control.iterancestors("form"))
    fields = {name: [] for name, _ in form.form_values()}
    for name, value in [*form.form_values(), (control.get("name"), control.get("value"))]:
        if name:
            fields.setdefault(name, []).append(value)
    address = control.get("formaction") or form.action
    return visitor.post(address, data=fields | dict(typed), files=files)


def settled(visitor, page):
    return wait_for(lambda: "data-poll" not in (now := visitor.get(page.url)).text and now)
