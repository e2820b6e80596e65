"""The records of the hub that the protocol's tests ask, and ways to ask it."""

import httpx

from stook_rules.xml.namespaces import NAMESPACES, OAI

MODS = (
    f'<m:mods xmlns:m="{NAMESPACES["mods"]}"><m:titleInfo><m:title>A map</m:title></m:titleInfo>'
    "<m:extension><local>no namespace</local></m:extension></m:mods>"
)
TITLE = "Ça & <là> 地図 𝄞"
MAP = "oai:test:maps:1"
BOOKS = [f"oai:test:books:a&b +{n:04}" for n in range(13)]
TOMBSTONES = [BOOKS[0], BOOKS[5]]
DRAFT = BOOKS[2]  # The subset leaves it out.


class Asking:
    """Sends a query as it is written, by one HTTP method."""

    def __init__(self, http, method):
        self.http, self.method = http, method

    def get(self, url, params):
        query = params if isinstance(params, str) else str(httpx.QueryParams(params))
        if self.method == "GET":
            return self.http.get(f"{url}?{query}")
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        return self.http.post(url, content=query, headers=form)


def identifiers_in(feed):
    return [each for each in (*BOOKS, MAP) if each != DRAFT or "/subset/" not in feed.url]


def texts(reply, name):
    return [element.text for element in reply.iter(f"{OAI}{name}")]
