"""Reads an OAI-PMH list to its end."""

from collections.abc import Iterator

import httpx

from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import Element, parse


def harvester() -> httpx.Client:
    """A client that waits as long as DPLA does, and accepts the compression that Sickle does."""
    # Ignore any proxy in the environment, since the server is on loopback.
    return httpx.Client(timeout=60, headers={"Accept-Encoding": "gzip, deflate"}, trust_env=False)


def pages(url: str, verb: str, since: str = "") -> Iterator[Element]:
    """Each reply to a list verb, in `oai_dc`."""
    return (page for _, page in replies(url, verb, since))


def replies(url: str, verb: str, since: str = "") -> Iterator[tuple[httpx.Response, Element]]:
    """As `pages`, each with the response that it came in."""
    arguments = {"metadataPrefix": "oai_dc"} | ({"from": since} if since else {})
    with harvester() as client:
        while True:
            response = client.get(url, params={"verb": verb, **arguments}).raise_for_status()
            page = parse(response.content)
            token = page.findtext(f"{OAI}{verb}/{OAI}resumptionToken")
            yield response, page
            if not token:
                return
            arguments = {"resumptionToken": token}
