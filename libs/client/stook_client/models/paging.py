"""Defines one page of a list."""

from typing import Generic, TypeVar

from pydantic import BaseModel

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    """Part of a list. While `next` is not null, pass it as `cursor` for more."""

    items: list[Item]
    next: str | None
