"""Reading an OAI-PMH list to its end."""

from collections.abc import Iterator

import httpx

from stook_rules.namespaces import OAI
from stook_rules.xml import Element, parse


def pages(url: str, verb: str) -> Iterator[Element]:
    """Each reply to a list verb, in `oai_dc`."""
    arguments = {"metadataPrefix": "oai_dc"}
    # A proxy named in the environment has no business on loopback.
    with httpx.Client(timeout=60, trust_env=False) as client:
        while True:
            response = client.get(url, params={"verb": verb, **arguments}).raise_for_status()
            page = parse(response.content)
            token = page.findtext(f"{OAI}{verb}/{OAI}resumptionToken")
            yield page
            if not token:
                return
            arguments = {"resumptionToken": token}
