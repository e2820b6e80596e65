"""Parses an OAI-PMH request: its verb, its arguments, and any resumption token."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from datetime import UTC, datetime
from typing import Annotated, Self

from pydantic import Field, TypeAdapter

from stook_client.models.values import Number, Text
from stook_oai_provider.ledger.queries import ListFilter
from stook_records.errors import InvalidError
from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS
from stook_runtime.http.paging import read_cursor, write_cursor

TOKEN = "resumptionToken"

_LIST = ({"metadataPrefix"}, {"from", "until", "set", TOKEN})
# Each verb's required and optional arguments.
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {TOKEN}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}
_NAME = r"[A-Za-z0-9\-_.!~*'()]+"
_TIME = r"[0-9]{4}-[0-9]{2}-[0-9]{2}(T[0-9]{2}:[0-9]{2}:[0-9]{2}Z)?"
_SYNTAX = {"metadataPrefix": _NAME, "set": f"{_NAME}(:{_NAME})*", "from": _TIME, "until": _TIME}
_DAY_SECONDS = 24 * 60 * 60


class ProtocolError(Exception):
    """A request that gets one of the protocol's error codes."""

    def __init__(self, code: str, text: str) -> None:
        super().__init__(text)
        self.code = code


def check_arguments(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """The arguments, once they are legal. Raises badVerb or badArgument."""
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise ProtocolError("badVerb", f"Give exactly one verb of: {', '.join(_VERBS)}.")
    required, optional = _VERBS[verbs[0]]
    arguments = dict(pairs)
    for name, times in Counter(name for name, _ in pairs if name != "verb").items():
        value = arguments[name]
        if name not in required | optional:
            raise _bad(f"{verbs[0]} does not take the argument {name!a}.")
        if times > 1:
            raise _bad(f"The argument {name} is repeated.")
        if FORBIDDEN_CHARACTERS.search(value) or not re.fullmatch(_SYNTAX.get(name, ".+"), value):
            raise _bad(f"{value!a} is not a legal value of {name}.")
    if TOKEN in arguments:
        if set(arguments) != {"verb", TOKEN}:
            raise _bad(f"{TOKEN} goes with no other argument.")
    elif missing := sorted(required - set(arguments)):
        raise _bad(f"{verbs[0]} needs {' and '.join(missing)}.")
    _period(arguments)
    return arguments


def _bad(text: str) -> ProtocolError:
    return ProtocolError("badArgument", text)


def _period(arguments: Mapping[str, str]) -> tuple[int | None, int | None]:
    start, end = arguments.get("from"), arguments.get("until")
    if start and end and len(start) != len(end):
        raise _bad("from and until must both be days, or both be times.")
    if start and end and start > end:
        raise _bad("from is later than until.")
    rest_of_day = _DAY_SECONDS - 1 if end and "T" not in end else 0
    return _seconds(start) if start else None, _seconds(end) + rest_of_day if end else None


def _seconds(text: str) -> int:
    try:
        return int(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp())
    except ValueError as error:
        raise _bad(f"{text} is not a date.") from error


_Seconds = Annotated[int, Field(gt=-(2**40), lt=2**40)] | None
_TOKEN_SHAPE = TypeAdapter(
    tuple[str, Text, Text | None, _Seconds, _Seconds, Text, Number, Number, Text]
)


@dataclass(frozen=True, slots=True)
class ListPosition:
    """A position in a list. A token holds all of it, so tokens never expire."""

    selection: ListFilter
    after: str = ""
    cursor: int = 0
    size: int = 0
    visit: str = ""

    @classmethod
    def of(cls, arguments: Mapping[str, str], feed: str) -> Self:
        if TOKEN not in arguments:
            return cls(
                ListFilter(arguments["metadataPrefix"], arguments.get("set"), *_period(arguments))
            )
        try:
            token = read_cursor(arguments[TOKEN], _TOKEN_SHAPE)
        except InvalidError as error:
            raise bad_token() from error
        if token[0] != feed:
            raise bad_token()
        return cls(ListFilter(*token[1:5]), *token[5:])

    def token(self, feed: str) -> str:
        selection, *rest = astuple(self)
        return write_cursor([feed, *selection, *rest])


def bad_token() -> ProtocolError:
    return ProtocolError("badResumptionToken", "This feed gave out no such token.")
