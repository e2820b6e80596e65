"""Sends requests to one service's routes, and reads each reply as a given type.

Only the service validates a request, so that each mistake has one message. For that reason the
clients make requests with `model_construct`, which mypy checks and pydantic does not.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any, Generic, TypeAlias, TypeVar

from pydantic import BaseModel, TypeAdapter, ValidationError

from stook_client.http import Api
from stook_client.models.paging import Page
from stook_client.models.tasks import Upload
from stook_records.errors import StookError

Reply = TypeVar("Reply")
Item = TypeVar("Item")
Parameter: TypeAlias = str | int | Sequence[str] | None

_LARGEST_PAGE = 1000
_adapters: dict[object, TypeAdapter[Any]] = {}


@dataclass(frozen=True, slots=True)
class Listing(Generic[Item]):
    """A list that a service gives in pages. Iterating fetches each page when it is needed."""

    _fetch: Callable[[int, str | None], Page[Item]]

    def __iter__(self) -> Iterator[Item]:
        return self.in_pages_of(_LARGEST_PAGE)

    def in_pages_of(self, size: int) -> Iterator[Item]:
        """Yields every item. Small pages suit a caller that will probably stop early."""
        page = self.page(size)
        yield from page.items
        while page.next:
            page = self.page(size, page.next)
            yield from page.items

    def first(self, count: int) -> list[Item]:
        return list(islice(self.in_pages_of(min(count, _LARGEST_PAGE)), count))

    def page(self, size: int, cursor: str | None = None) -> Page[Item]:
        return self._fetch(size, cursor)


class Routes:
    """A path is given as its parts, after the reply's type: `get(RunStatus, "runs", run)`."""

    def __init__(self, api: Api, service: str) -> None:
        self._api = api
        self.service = service

    def get(self, reply: type[Reply], /, *path: str, **query: Parameter) -> Reply:
        return self._read(reply, self.content("GET", *path, **query))

    def listing(self, page: type[Page[Item]], /, *path: str, **query: Parameter) -> Listing[Item]:
        def fetch(limit: int, cursor: str | None) -> Page[Item]:
            return self.get(page, *path, **query, limit=limit, cursor=cursor)

        return Listing(fetch)

    def post(self, reply: type[Reply], *path: str, body: BaseModel | None = None) -> Reply:
        return self._send(reply, "POST", path, body)

    def put(self, reply: type[Reply], *path: str, body: BaseModel) -> Reply:
        return self._send(reply, "PUT", path, body)

    def patch(self, reply: type[Reply], *path: str, body: BaseModel) -> Reply:
        return self._send(reply, "PATCH", path, body)

    def delete(self, reply: type[Reply], *path: str) -> Reply:
        return self._read(reply, self.content("DELETE", *path))

    def content(self, method: str, /, *path: str, **query: Parameter) -> bytes:
        """Returns the reply's body as it is, for a route that answers with a file or nothing."""
        given = {name: value for name, value in query.items() if value is not None}
        return self._api.send(method, (self.service, *path), params=given).content

    def upload(self, file: IO[bytes]) -> Upload:
        return Upload(**self._api.upload(self.service, file))

    def _send(
        self, reply: type[Reply], method: str, path: tuple[str, ...], body: BaseModel | None
    ) -> Reply:
        sent = body.model_dump(mode="json", by_alias=True, exclude_unset=True) if body else {}
        return self._read(reply, self._api.send(method, (self.service, *path), json=sent).content)

    def _read(self, reply: type[Reply], content: bytes) -> Reply:
        return read_reply(reply, content, f"The {self.service}'s reply")


def read_reply(reply: type[Reply], content: bytes, what: str) -> Reply:
    """Reads JSON as a model. Unknown keys are ignored, since a newer service may add some."""
    if reply not in _adapters:
        _adapters[reply] = TypeAdapter(reply)
    adapter: TypeAdapter[Reply] = _adapters[reply]
    try:
        return adapter.validate_json(content, extra="ignore")
    except ValidationError as error:
        [first, *_] = error.errors()
        raise StookError(
            f"{what} cannot be read at {'.'.join(map(str, first['loc'])) or 'its start'}: "
            f"{first['msg']}. Check that every part of Stook has the same version."
        ) from error
