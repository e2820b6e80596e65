"""Declares the routes that list, resend and discard dead letters."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import Path

from stook_client.models.harvester.undelivered import Letter
from stook_client.models.paging import Page
from stook_client.models.values import Text
from stook_harvester.dead_letters.store import DeadLetters
from stook_records import Topic
from stook_runtime.http.paging import Window
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router

LetterId = Annotated[Text, Path(examples=["d41c07a9be52"])]

DEAD_LETTER_EXAMPLES = [
    Letter(
        id="d41c07a9be52",
        service="transformer",
        topic=Topic.FILTERED,
        key="20260105-093000-4be1a7/2",
        reason="The event is not a Zstandard frame.",
        at=datetime(2026, 1, 5, 9, 30, tzinfo=UTC),
        closed=None,
    ),
]


def dead_letter_routes(letters: DeadLetters) -> Router:
    router = Router()

    @router.get("/dead-letters")
    @needs("viewer")
    def list_dead_letters(window: Window) -> Page[Letter]:
        """Those that have been neither sent again nor discarded."""
        return letters.page(window)

    @router.post("/dead-letters/{letter}/resend")
    @needs("editor")
    def resend_dead_letter(letter: LetterId) -> Letter:
        return letters.close(letter, resend=True)

    @router.delete("/dead-letters/{letter}")
    @needs("editor")
    def discard_dead_letter(letter: LetterId) -> Letter:
        return letters.close(letter, resend=False)

    return router
