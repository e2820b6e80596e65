"""Defines the kinds of value that the requests of several services hold."""

import re
from collections.abc import Callable
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]  # PostgreSQL refuses NUL.
Number = Annotated[int, Field(ge=0, lt=2**31)]
SheetFormat = Literal["csv", "xlsx", "jsonl"]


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


Line = Annotated[str, matching(r"[^\x00-\x1f]+", "must be one line of text")]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)
