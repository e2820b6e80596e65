"""Defines the types of value that settings have, each with the advice for a wrong value."""

from typing import Annotated

from pydantic import BeforeValidator

from stook_client.models.values import Line, matching, passing

# A source's name becomes a set, part of each id, and the name of files and Solr collections.
NAME = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,99}"


def as_list(value: object) -> object:
    return [value] if isinstance(value, str) else value


def _check_encoding(value: str) -> None:
    try:
        b"a".decode(value, errors="ignore")
    except (LookupError, ValueError) as error:
        raise ValueError('must name an encoding, such as "windows-1252" or "mac-roman"') from error


Lines = Annotated[tuple[Line, ...], BeforeValidator(as_list)]
Email = Annotated[Line, matching(r"\S+@(\S+\.)+\S+", "must be an email address")]
Encoding = Annotated[Line, passing(_check_encoding)]
