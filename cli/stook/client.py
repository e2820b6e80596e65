"""The services' HTTP APIs, which are all that commands use."""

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
        response = self._http.request(method, url, **content)
        if response.is_success:
            return response.json()
        raise _ERRORS.get(response.status_code, StookError)(response.json()["detail"])


@contextmanager
def connect(hub: Path, *, work: bool = False) -> Iterator[Api]:
    """The services of a hub, in this process. With `work`, they also carry runs forward."""
    from stook.program import open_program  # Here, so that `stook --help` starts quickly.

    with ExitStack() as stack:
        program = stack.enter_context(open_program(hub))
        if work:
            stack.enter_context(program.working())
        yield stack.enter_context(in_process(program.app))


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
