"""The services' HTTP APIs, which are all that commands and the console use."""

import gc
import secrets
from collections.abc import Iterator
from typing import IO, Any, TypeAlias
from urllib.parse import quote

import httpx

from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError, StookError
from stook_records.limits import PART_BYTES

Json: TypeAlias = dict[str, Any]

_ERRORS = {404: NotFoundError, 409: ConflictError, 422: InvalidError, 503: OutageError}


class Api:
    """A path is given as its parts: `api.get("harvester", "runs", run)`."""

    def __init__(self, http: httpx.Client, token: str | None = None) -> None:
        self._http = http
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}

    def get(self, *path: str, **query: Any) -> Any:
        return self._ask("GET", path, params={k: v for k, v in query.items() if v is not None})

    def post(self, *path: str, **body: Any) -> Any:
        return self._ask("POST", path, json=body)

    def put(self, *path: str, content: bytes | None = None, **body: Any) -> Any:
        return self._ask("PUT", path, content=content, json=body or None)

    def patch(self, *path: str, **body: Any) -> Any:
        return self._ask("PATCH", path, json=body)

    def delete(self, *path: str, **query: Any) -> Any:
        return self._ask("DELETE", path, params=query)

    def each(self, *path: str, limit: int = 1000, **query: Any) -> Iterator[Json]:
        """Every item of a list, a page at a time."""
        page = self.get(*path, limit=limit, **query)
        yield from page["items"]
        while page["next"]:
            page = self.get(*path, limit=limit, cursor=page["next"], **query)
            yield from page["items"]

    def upload(self, service: str, file: IO[bytes]) -> Json:
        """Send a file, and give what stands for it in a request."""
        name, parts = secrets.token_hex(16), 0
        while data := file.read(PART_BYTES):
            self.put(service, "uploads", name, str(parts), content=data)
            parts += 1
            gc.collect()  # httpx's cycles would hold many parts until the next collection.
        return {"id": name, "parts": parts}

    def output(self, service: str, task: Json) -> Iterator[bytes]:
        for part in range(task["parts"]):
            yield self.get(service, "tasks", task["id"], "output", part=part)
            gc.collect()  # As in an upload.

    def _ask(self, method: str, path: tuple[str, ...], **content: Any) -> Any:
        for part in path:
            if "/" in part or not part.strip("."):
                raise NotFoundError(
                    f'"{part}" is not a name. A source goes by NAME, not by its file.'
                )
        url = "/".join(["api", "v1", *(quote(part, errors="replace") for part in path)])
        address = self._http.base_url.copy_with(userinfo=b"")
        try:
            response = self._http.request(method, url, headers=self._headers, **content)
        except httpx.RequestError as error:
            raise OutageError(f"{address} cannot be reached: {error}") from error
        is_file = response.headers.get("content-type") == "application/octet-stream"
        if response.status_code == 204 or (is_file and response.is_success):
            return response.content
        if "json" not in response.headers.get("content-type", ""):
            kind = OutageError if response.is_server_error else StookError
            raise kind(
                f"The {path[0]} at {address} did not answer as Stook does, but with HTTP "
                f"{response.status_code} {response.reason_phrase}."
            )
        if response.is_success:
            return response.json()
        detail = response.json().get("detail", response.reason_phrase)
        raise _ERRORS.get(response.status_code, StookError)(detail)
