"""Calls SolrCloud: through pysolr for documents, and the admin APIs for collections and aliases."""

import hashlib
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import pysolr
import requests
from pydantic_core import from_json

from stook_records.errors import InvalidError, NotFoundError, OutageError, StookError

_SECONDS = (5, 180)  # To connect, and to answer.
_CONFIGSET = sorted(Path(__file__).with_name("configset").glob("*.xml"))


class RefusedError(StookError):
    """Solr says that a request is wrong."""


class SolrClient:
    def __init__(self, address: str) -> None:
        try:
            url = urlsplit(address)
        except ValueError:
            url = None
        if url is None or url.scheme not in ("http", "https") or not url.hostname:
            raise InvalidError("STOOK_SOLR must be like http://USER:PASSWORD@HOST:8983/solr.")
        # The password stays out of the address, which errors quote.
        self._url = (
            f"{url.scheme}://{url.netloc.rpartition('@')[2]}{url.path.rstrip('/') or '/solr'}"
        )
        self._session = requests.Session()
        if url.username:
            self._session.auth = unquote(url.username), unquote(url.password or "")
        # Otherwise requests reads all the environment again for each call.
        found = self._session.merge_environment_settings(self._url, {}, None, None, None)
        self._session.proxies, self._session.verify = found["proxies"], found["verify"]
        self._session.trust_env = False
        self._session.hooks["response"].append(self._check)

    def _check(self, response: requests.Response, **_: object) -> None:
        """Sort errors by status here, since pysolr reports them all alike."""
        if response.ok:
            return
        try:
            detail = response.json()["error"]["msg"]
        except (ValueError, KeyError, TypeError):
            detail = response.reason
        if response.status_code in (401, 403):
            detail = "check the user and password in STOOK_SOLR"
        kind = RefusedError if response.status_code == 400 else OutageError
        raise kind(f"Solr at {self._url} answered HTTP {response.status_code}: {detail}")

    @contextmanager
    def _translate_errors(self) -> Iterator[None]:
        try:
            yield
        except (pysolr.SolrError, requests.RequestException) as error:
            raise OutageError(f"Solr at {self._url} does not answer.") from error

    @contextmanager
    def _collection_url(self, name: str) -> Iterator[str]:
        """Yield the URL of a collection or alias.

        Raises `NotFoundError` if Solr has no such name.
        """
        try:
            with self._translate_errors():
                yield f"{self._url}/{name}"
        except (OutageError, RefusedError) as error:
            # A collection that is still loading answers just as one that is gone.
            if name not in self.collections() and name not in self.aliases():
                raise NotFoundError(f"Solr has no collection {name}.") from error
            raise

    @contextmanager
    def documents(self, name: str) -> Iterator[pysolr.Solr]:
        session = self._session
        with self._collection_url(name) as url:
            yield pysolr.Solr(url, timeout=_SECONDS, session=session, verify=session.verify)

    def add(self, name: str, documents: bytes) -> None:
        """Send a JSON list of documents as it is. pysolr would go through each of their values."""
        with self._collection_url(name) as url:
            json = {"Content-Type": "application/json"}
            self._session.post(f"{url}/update", data=documents, headers=json, timeout=_SECONDS)

    def get(self, name: str, **parameters: str | int) -> list[dict[str, str]]:
        """Fetch the documents of a long query.

        It is sent as JSON, since pysolr encodes forms slowly.
        """
        with self._collection_url(name) as url:
            reply = self._session.post(
                f"{url}/select", json={"params": parameters}, timeout=_SECONDS
            )
            try:
                return list(from_json(reply.content)["response"]["docs"])
            except ValueError as error:
                raise OutageError(f"Solr at {self._url} did not answer in JSON.") from error

    def admin(self, action: str, **parameters: str | int) -> Any:
        return self._post("collections", data={"action": action, **parameters})

    def _post(self, api: str, **content: Any) -> Any:
        with self._translate_errors():
            return self._session.post(
                f"{self._url}/admin/{api}", timeout=_SECONDS, **content
            ).json()

    def collections(self) -> list[str]:
        return list(self.admin("LIST")["collections"])

    def aliases(self) -> dict[str, str]:
        return dict(self.admin("LISTALIASES")["aliases"])

    def configset(self) -> str:
        """The name of our configset, uploaded if need be. Old collections keep their own."""
        content = b"".join(file.read_bytes() for file in _CONFIGSET)
        name = f"stook-{hashlib.sha256(content).hexdigest()[:12]}"
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w") as zipped:
            for file in _CONFIGSET:
                zipped.write(file, file.name)
        # Always, because an upload that was cut short leaves a configset that is listed.
        self._post(
            "configs",
            params={"action": "UPLOAD", "name": name, "overwrite": "true"},
            data=archive.getvalue(),
            headers={"Content-Type": "application/octet-stream"},
        )
        return name
