"""Defines the request to clean values, and its reply."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

CleanerName = Literal["date", "type", "language", "rights"]
DateOrder = Literal["month-first", "day-first"]

MOST_VALUES = 500
LONGEST_VALUE = 10_000


class CleaningRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    cleaner: CleanerName
    values: list[Annotated[str, Field(max_length=LONGEST_VALUE)]] = Field(max_length=MOST_VALUES)
    order: DateOrder | None = Field(None, description="How to read a date such as 03/04/1920")


@dataclass(frozen=True, slots=True)
class CleanedValue:
    """`results` is empty if the value was not recognised.

    For dates, `begin` and `end` are the first and last day of all results. An open end is null.
    """

    value: str
    results: list[str]
    begin: str | None = None
    end: str | None = None
