"""Asking an OAI-PMH provider one question, with retries."""

import threading
from collections.abc import Mapping
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from importlib.metadata import version

import httpx

from stook_harvester.hub.harvests import OaiHarvest
from stook_harvester.readers import HarvestError
from stook_records.errors import OutageError
from stook_rules.namespaces import OAI
from stook_rules.xml import Element, XmlError, parse

_FIRST_WAIT_SECONDS = 0.5
_LONGEST_WAIT_SECONDS = 600


class OaiError(HarvestError):
    """The provider answered with one of the protocol's error codes."""

    def __init__(self, url: str, code: str, text: str) -> None:
        super().__init__(f"{url} answered with the error {code}{f': {text}' if text else '.'}")
        self.code = code


class _PassingFaultError(Exception):
    def __init__(self, what: str, retry_after: float | None = None) -> None:
        super().__init__(what)
        self.retry_after = retry_after


class OaiClient:
    def __init__(self, config: OaiHarvest, stopping: threading.Event) -> None:
        self._config = config
        self._stopping = stopping
        self._http = httpx.Client(
            headers={"User-Agent": f"Stook/{version('stook')} (OAI-PMH harvester)"},
            timeout=config.timeout,
            follow_redirects=True,
        )
        self.url = str(httpx.URL(config.url).copy_with(userinfo=b""))

    def close(self) -> None:
        self._http.close()

    def ask(self, arguments: Mapping[str, str]) -> Element:
        """The reply's root element. Raises `HarvestError`."""
        attempt = 0
        while True:
            try:
                return self._ask_once(arguments)
            except _PassingFaultError as fault:
                if attempt == self._config.retries:
                    tries = f" Stook tried {attempt + 1} times." if attempt else ""
                    raise HarvestError(f"{self.url} {fault}.{tries}") from fault
                wait = max(fault.retry_after or 0, _FIRST_WAIT_SECONDS * 2**attempt)
                if self._stopping.wait(min(wait, _LONGEST_WAIT_SECONDS)):
                    raise OutageError("The harvester is shutting down.") from fault
            attempt += 1

    def _ask_once(self, arguments: Mapping[str, str]) -> Element:
        try:
            response = self._http.get(httpx.URL(self._config.url).copy_merge_params(arguments))
        except httpx.TimeoutException as error:
            raise _PassingFaultError(f"did not answer in {self._config.timeout:g} s") from error
        except httpx.RequestError as error:
            raise _PassingFaultError(f"could not be read ({error})") from error
        if response.status_code in (408, 429) or response.is_server_error:
            raise _PassingFaultError(_status(response), _retry_after(response))
        return self._read(response)

    def _read(self, response: httpx.Response) -> Element:
        is_html = b"<html" in response.content[:2000].lower()
        try:
            root: Element | None = parse(response.content)
        except XmlError as error:
            if response.is_success and not is_html:
                raise _PassingFaultError(f"sent XML that is not well-formed ({error})") from error
            root = None
        if root is None or root.tag != f"{OAI}OAI-PMH":
            what = "answered with something else than OAI-PMH"
            if is_html:
                what = "answered with a web page, so it blocks harvesters or is not the feed"
            if not response.is_success:
                what = _status(response)
            raise HarvestError(f"{self.url} {what}. Check the address with the contributor.")
        # Some providers send an OAI error with a 4xx status, so the body comes first.
        if (refusal := root.find(f"{OAI}error")) is not None:
            raise OaiError(
                self.url, refusal.get("code", ""), " ".join((refusal.text or "").split())
            )
        return root


def _status(response: httpx.Response) -> str:
    return f"answered HTTP {response.status_code} {response.reason_phrase}".rstrip()


def _retry_after(response: httpx.Response) -> float | None:
    value = response.headers.get("Retry-After", "").strip()
    if value.isdecimal():
        return float(value)
    try:
        return (parsedate_to_datetime(value) - datetime.now(UTC)).total_seconds()
    except (TypeError, ValueError):
        return None
