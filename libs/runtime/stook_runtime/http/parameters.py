"""Defines the types of parameter that the routes of several services take."""

from typing import Annotated

from fastapi import Path
from pydantic import Field

Text = Annotated[str, Field(pattern=r"^[^\x00]*$")]  # PostgreSQL refuses NUL.
Number = Annotated[int, Field(ge=0, lt=2**31)]
RunId = Annotated[Text, Path(examples=["20260105-093000-4be1a7"])]
SourceName = Annotated[Text, Path(examples=["maps"])]
