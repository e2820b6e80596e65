"""The services' HTTP APIs, which are all that commands use."""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias
from urllib.parse import quote

import httpx
from anyio.from_thread import BlockingPortal, start_blocking_portal

from stook_records.errors import ConflictError, InvalidError, NotFoundError, OutageError, StookError

if TYPE_CHECKING:
    from starlette.types import ASGIApp

Json: TypeAlias = dict[str, Any]

_ERRORS = {404: NotFoundError, 409: ConflictError, 422: InvalidError, 503: OutageError}


class Api:
    """A path is given as its parts: `api.get("harvester", "runs", run)`."""

    def __init__(self, http: httpx.Client) -> None:
        self._http = http

    def get(self, *path: str, **query: Any) -> Any:
        return self._ask("GET", path, params={k: v for k, v in query.items() if v is not None})

    def post(self, *path: str, **body: Any) -> Any:
        return self._ask("POST", path, json=body)

    def put(self, *path: str, content: bytes) -> None:
        self._ask("PUT", path, content=content)

    def delete(self, *path: str) -> Any:
        return self._ask("DELETE", path)

    def each(self, *path: str, limit: int = 1000, **query: Any) -> Iterator[Json]:
        """Every item of a list, a page at a time."""
        page = self.get(*path, limit=limit, **query)
        yield from page["items"]
        while page["next"]:
            page = self.get(*path, limit=limit, cursor=page["next"], **query)
            yield from page["items"]

    def _ask(self, method: str, path: tuple[str, ...], **content: Any) -> Any:
        for part in path:
            if "/" in part or not part.strip("."):
                raise NotFoundError(
                    f'"{part}" is not a name. A source goes by NAME, not by its file.'
                )
        url = "/".join(["api", "v1", *(quote(part, errors="replace") for part in path)])
        address = self._http.base_url.copy_with(userinfo=b"")
        try:
            response = self._http.request(method, url, **content)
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


@contextmanager
def connect(place: Path | str, *, work: bool = False) -> Iterator[Api]:
    """A deployment by its address, or a hub's services in this process.

    With `work`, services in this process also carry runs forward.
    """
    if isinstance(place, str):
        with _remote(place) as http:
            yield Api(http)
        return
    from stook.program import open_program  # Here, so that `stook --help` starts quickly.

    with ExitStack() as stack:
        program = stack.enter_context(open_program(place))
        if work:
            stack.enter_context(program.working(False))
        yield stack.enter_context(in_process(program.app))


@contextmanager
def connect_anywhere(place: Path | str, needs_hub: bool = False) -> Iterator[Api]:
    """As `connect`, but outside a hub the services run on an empty one that is then thrown away."""
    if needs_hub or place != Path() or Path("hub.toml").exists():
        with connect(place) as api:
            yield api
        return
    from stook.program import open_program

    with tempfile.TemporaryDirectory(prefix="stook-") as folder:
        Path(folder, "hub.toml").touch()
        with open_program(Path(folder), embedded=True) as program, in_process(program.app) as api:
            yield api


def _remote(url: str) -> httpx.Client:
    token = os.environ.get("STOOK_TOKEN", "").strip()
    if not re.fullmatch(r"[!-~]*", token):
        raise InvalidError("STOOK_TOKEN holds characters that no token has.")
    if not re.match(r"https?://[^/]", url):
        raise InvalidError("--url must start with https:// or http://")
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    try:
        return httpx.Client(base_url=url, headers=headers, timeout=httpx.Timeout(600, connect=10))
    except httpx.InvalidURL as error:
        raise InvalidError(f"--url is not a web address: {error}") from error


@contextmanager
def in_process(app: "ASGIApp") -> Iterator[Api]:
    with start_blocking_portal() as portal:
        yield Api(httpx.Client(transport=_InProcess(app, portal), base_url="http://localhost"))


class _InProcess(httpx.BaseTransport):
    def __init__(self, app: "ASGIApp", portal: BlockingPortal) -> None:
        self._transport = httpx.ASGITransport(app)
        self._portal = portal

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        request.headers["Accept-Encoding"] = "identity"
        return self._portal.call(self._answer, request)

    async def _answer(self, request: httpx.Request) -> httpx.Response:
        response = await self._transport.handle_async_request(request)
        return httpx.Response(
            response.status_code, headers=response.headers, content=await response.aread()
        )
