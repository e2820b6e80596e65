"""Defines the request that corrects a value in a source's table of replacements, and its reply."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from stook_client.models.values import Line, Section, Text

DROP = "(drop)"


class ReplacementRequest(Section):
    field: Line = Field(description="A crosswalk's field, such as subject, or one like dc_subject")
    value: Annotated[Text, Field(max_length=10_000)]
    replacement: Annotated[Text, Field(max_length=10_000, description=f"{DROP} leaves it out")]


@dataclass(frozen=True, slots=True)
class Replaced:
    """`table` is a path in the hub. Unless `changed` is true, the rules said so already.

    `also` has other spellings that were seen in the source, and that the same row replaces.
    """

    source: str
    field: str
    value: str
    replacement: str
    table: str | None
    changed: bool
    also: list[str]
