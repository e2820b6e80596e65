"""Defines the settings that appear both in a source's file and in the harvester's API."""

from typing import Annotated, Literal

from pydantic import Field

from stook_client.models.values import Line, Section, matching, passing
from stook_fields.syntax import parse_query
from stook_records.errors import InvalidError

Kind = Literal["oai", "xml", "table", "sources"]
OAI_ARGUMENTS = frozenset(
    {"verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"}
)


def check_url(value: str) -> None:
    import httpx  # Here, so that `stook --help` starts quickly.

    try:
        url = httpx.URL(value)
    except httpx.InvalidURL as error:
        raise ValueError(f"must be a web address ({error})") from error
    if url.scheme not in ("http", "https") or not url.host:
        raise ValueError("must be a web address that starts with https:// or http://")


def _check_query(query: str) -> None:
    try:
        parse_query(query)
    except InvalidError as error:
        raise ValueError(f"cannot be used. {str(error).removesuffix('.')}") from error


Url = Annotated[Line, passing(check_url)]
Query = Annotated[str, passing(_check_query)]
Variable = Annotated[
    str, matching(r"[A-Za-z_][A-Za-z0-9_]*", "must be the name of an environment variable")
]


_Header = Annotated[str, matching(r"[A-Za-z0-9_-]+", 'must name headers, such as "X-Api-Key"')]
_HeaderValue = Annotated[str, matching(r"[!-~]([ -~]*[!-~])?", "must be one line of ASCII")]


def _check_base_url(url: str) -> None:
    import httpx  # Here, so that `stook --help` starts quickly.

    if asked := OAI_ARGUMENTS.intersection(httpx.URL(url).params) - {"verb"}:
        raise ValueError(
            f"must be the provider's base URL, without {' and '.join(sorted(asked))}. "
            "`stook probe` turns this address into a source's file"
        )


BaseUrl = Annotated[Url, passing(_check_base_url)]


class Access(Section):
    """How to ask a web server. Secrets stay out of the hub: a key names their variable."""

    retries: int = Field(5, ge=0, le=20)
    timeout: float = Field(120, gt=0, le=3600)
    delay: float = Field(0, ge=0, le=600)
    headers: dict[_Header, _HeaderValue] = Field({})
    headers_env: dict[_Header, Variable] = Field({})
    auth_env: Variable | None = None
    proxy: Url | None = None
    ca_file: Line | None = None


class Filters(Section):
    stage: Literal["published", "harvested"] = "published"
    validity: Literal["valid", "invalid", "all"] = "valid"
    query: Query = ""
    duplicates: Literal["drop", "keep"] = "drop"
    limit: int | None = Field(None, ge=1, lt=2**31, strict=True)
