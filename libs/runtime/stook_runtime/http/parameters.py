"""Defines the types of parameter that the routes of several services take."""

from typing import Annotated

from fastapi import Path

from stook_client.models.values import Text

RunId = Annotated[Text, Path(examples=["20260105-093000-4be1a7"])]
SourceName = Annotated[Text, Path(examples=["maps"])]
