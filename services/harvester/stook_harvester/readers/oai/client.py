"""Sends one request to an OAI-PMH provider, and checks its reply."""

import io
import re
from collections.abc import Mapping

import httpx

from stook_harvester.hub.harvest_config import OaiHarvest
from stook_harvester.readers import HarvestError
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.oai.replies import NotOaiError, Reply, read_reply
from stook_harvester.readers.web import TransientError, WebClient
from stook_records.limits import MIB
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import XmlError

PAGE_BYTES = 256 * MIB

_WEB_PAGE = re.compile(rb"<(!doctype\s+html|html|head|body|script)\b", re.IGNORECASE)
_LONGEST_ERROR = 300


class OaiError(HarvestError):
    """The provider answered with one of the protocol's error codes."""

    def __init__(self, url: str, code: str, text: str) -> None:
        said = f' ("{text[:_LONGEST_ERROR]}")' if text else ""
        super().__init__(f"{url} answered with the error {code}{said}.")
        self.code = code


class OaiClient:
    def __init__(self, config: OaiHarvest, context: ReadContext) -> None:
        self._config = config
        self._web = WebClient(config.url, config, context)
        self.url = self._web.url

    def close(self) -> None:
        self._web.close()

    @property
    def tries(self) -> int:
        """How many times the last request was sent."""
        return self._web.tries

    def ask(self, verb: str, arguments: Mapping[str, str] | None = None) -> Reply:
        """A reply that has the verb's element. Raises `HarvestError`."""
        body = io.BytesIO()
        return self._web.get(
            {"verb": verb, **(arguments or {})},
            body,
            PAGE_BYTES,
            lambda response: self._read(verb, response, body.getvalue()),
        )

    def _read(self, verb: str, response: httpx.Response, data: bytes) -> Reply:
        try:
            reply = read_reply(data, self._config)
        except XmlError as error:
            self._web.check_status(response)
            raise TransientError(f"sent XML that is not well-formed ({error})") from error
        except NotOaiError as error:
            self._web.check_status(response)
            if _WEB_PAGE.search(data[:5000]) or (data.strip() and _is_html(response)):
                raise HarvestError(
                    f"{self.url} answered with a web page, so it blocks harvesters or is not the "
                    "feed. Check the address, and ask the contributor to let the hub in."
                ) from error
            what = "something else than OAI-PMH" if data.strip() else "nothing"
            raise TransientError(f"answered with {what}") from error
        refusal = reply.root.find(f"{OAI}error")
        # Some providers send an OAI error with a 4xx status, so the body comes first.
        if refusal is None or response.is_server_error or response.status_code == 429:
            self._web.check_status(response)
        if refusal is not None:
            text = " ".join("".join(refusal.itertext()).split())
            raise OaiError(self.url, refusal.get("code", ""), text)
        if reply.root.find(f"{OAI}{verb}") is None:
            raise TransientError(f"answered {verb} with neither that nor an error")
        return reply


def _is_html(response: httpx.Response) -> bool:
    return bool("html" in response.headers.get("content-type", ""))
