"""Sends requests to the services as plain JSON, and turns refusals into Stook's errors.

No reply is typed here, so commands and pages use `Client`. Tests of the wire format use this.
"""

import gc
import secrets
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Any, TypeAlias
from urllib.parse import quote

from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError, StookError
from stook_records.limits import PART_BYTES

if TYPE_CHECKING:
    import httpx

Json: TypeAlias = dict[str, Any]

_ERRORS = {404: NotFoundError, 409: ConflictError, 422: InvalidError, 503: OutageError}


class Api:
    """A path is given as its parts: `api.get("harvester", "runs", run)`."""

    def __init__(self, http: "httpx.Client", token: str | None = None) -> None:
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
        """Yields every item of a list, a page at a time."""
        page = self.get(*path, limit=limit, **query)
        yield from page["items"]
        while page["next"]:
            page = self.get(*path, limit=limit, cursor=page["next"], **query)
            yield from page["items"]

    def upload(self, service: str, file: IO[bytes]) -> Json:
        """Sends a file, and returns the value by which a request names it."""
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
        response = self.send(method, path, **content)
        return response.content if _is_not_json(response) else response.json()

    def send(self, method: str, path: tuple[str, ...], **content: Any) -> "httpx.Response":
        """Returns a successful response, and raises a `StookError` for any other."""
        import httpx  # Here, so that `stook --help` starts quickly.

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
        if response.is_success and _is_not_json(response):
            return response
        if "json" not in response.headers.get("content-type", ""):
            kind = OutageError if response.is_server_error else StookError
            raise kind(
                f"The {path[0]} at {address} did not answer as Stook does, but with HTTP "
                f"{response.status_code} {response.reason_phrase}."
            )
        if response.is_success:
            return response
        detail = response.json().get("detail", response.reason_phrase)
        raise _ERRORS.get(response.status_code, StookError)(detail)


def _is_not_json(response: "httpx.Response") -> bool:
    is_file: bool = response.headers.get("content-type") == "application/octet-stream"
    return is_file or response.status_code == 204
