"""The kinds of value that settings have, each with the advice for one that is wrong."""

import re
from collections.abc import Callable
from typing import Annotated

import httpx
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from stook_fields.syntax import parse_query
from stook_records.errors import InvalidError

# A source's name becomes a set, part of each id, and the name of files and Solr collections.
NAME = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}"


def matching(pattern: str, advice: str) -> AfterValidator:
    def check(value: str) -> str:
        if not re.fullmatch(pattern, value):
            raise ValueError(advice)
        return value

    return AfterValidator(check)


def passing(check: Callable[[str], object]) -> AfterValidator:
    def validate(value: str) -> str:
        check(value)
        return value

    return AfterValidator(validate)


def as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


def check_url(value: str) -> None:
    try:
        url = httpx.URL(value)
    except httpx.InvalidURL as error:
        raise ValueError(f"must be a web address ({error})") from error
    if url.scheme not in ("http", "https") or not url.host:
        raise ValueError("must be a web address that starts with https:// or http://")


def _check_encoding(value: str) -> None:
    try:
        b"a".decode(value, errors="ignore")
    except (LookupError, ValueError) as error:
        raise ValueError('must name an encoding, such as "windows-1252" or "mac-roman"') from error


def _check_query(query: str) -> None:
    try:
        parse_query(query)
    except InvalidError as error:
        raise ValueError(f"cannot be used. {str(error).removesuffix('.')}") from error


Line = Annotated[str, matching(r"[^\x00-\x1f]+", "must be one line of text")]
Lines = Annotated[tuple[Line, ...], BeforeValidator(as_list)]
Url = Annotated[Line, passing(check_url)]
Email = Annotated[Line, matching(r"\S+@(\S+\.)+\S+", "must be an email address")]
Encoding = Annotated[Line, passing(_check_encoding)]
Query = Annotated[str, passing(_check_query)]
Variable = Annotated[
    str, matching(r"[A-Za-z_][A-Za-z0-9_]*", "must be the name of an environment variable")
]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)
