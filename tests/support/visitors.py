"""Someone at the console, with cookies but no browser."""

import httpx
from lxml import html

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
