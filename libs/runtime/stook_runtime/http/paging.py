"""Splits lists and query results into pages, with a cursor that leads to the next page."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import GenericAlias
from typing import Annotated, Any, TypeVar

from fastapi import Depends, Query
from pydantic import TypeAdapter
from pydantic_core import to_json
from sqlalchemy import ColumnElement, Connection, Row, Select, tuple_

from stook_client.models.paging import Page
from stook_client.models.values import Number, Text
from stook_records.errors import InvalidError

Item = TypeVar("Item")
Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class _Window:
    cursor: Annotated[str | None, Query(description="The last page's `next`")] = None
    limit: Annotated[int, Query(ge=1, le=1000)] = 100


Window = Annotated[_Window, Depends()]


def write_cursor(value: object) -> str:
    """Encode any JSON value in characters that are safe in a URL."""
    return base64.urlsafe_b64encode(to_json(value)).decode().rstrip("=")


def read_cursor(cursor: str, shape: TypeAdapter[Value]) -> Value:
    try:
        return shape.validate_json(base64.b64decode(cursor + "==", altchars="-_", validate=False))
    except ValueError as error:
        raise InvalidError("The cursor is not one that this list gave out.") from error


def page_of_rows(
    connection: Connection,
    query: Select[*tuple[Any, ...]],
    order: Sequence[ColumnElement[Any]],
    window: Window,
    convert: Callable[[Row[*tuple[Any, ...]]], Item],
    *,
    descending: bool = False,
) -> Page[Item]:
    """Page a query by `order`: selected text and integer columns that together are unique."""
    if window.cursor:
        kinds = tuple(Number if column.type.python_type is int else Text for column in order)
        shape: Any = GenericAlias(tuple, kinds)
        last = tuple_(*read_cursor(window.cursor, TypeAdapter[Any](shape)))
        query = query.where(tuple_(*order) < last if descending else tuple_(*order) > last)
    query = query.order_by(*(column.desc() if descending else column for column in order))
    rows = connection.execute(query.limit(window.limit + 1)).all()
    shown = rows[: window.limit]
    more = len(rows) > len(shown)
    return Page(
        items=[convert(row) for row in shown],
        next=write_cursor([shown[-1]._mapping[column] for column in order]) if more else None,
    )


def page_of_list(items: Sequence[Item], name: Callable[[Item], str], window: Window) -> Page[Item]:
    """Page a list that is in memory, by a name that is unique."""
    last = read_cursor(window.cursor, TypeAdapter(str)) if window.cursor else ""
    rest = sorted((item for item in items if name(item) > last), key=name)
    shown = rest[: window.limit]
    return Page(items=shown, next=write_cursor(name(shown[-1])) if rest[window.limit :] else None)
