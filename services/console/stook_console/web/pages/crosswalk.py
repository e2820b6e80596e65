"""Lets an editor say where DPLA's fields come from, and see what DPLA would make of the records."""

import tomllib
from contextlib import suppress
from dataclasses import dataclass, field
from typing import get_args

from fastapi import Response
from pydantic import TypeAdapter

from stook_client.client import Client
from stook_client.models.cleanings import LONGEST_VALUE, CleanedValue, CleanerName
from stook_client.models.harvester.crosswalks import (
    CrosswalkReview,
    Doubt,
    SourceCrosswalk,
    UnusedField,
)
from stook_console.web.auth import Editor, Viewer, Visitor
from stook_console.web.choices import one_of
from stook_console.web.crosswalk_forms import (
    KEEP,
    RESET,
    Row,
    changes_in,
    list_choices,
    rows_of,
    rows_sent,
)
from stook_console.web.page_routes import Part
from stook_console.web.rendering import link
from stook_records.errors import ConflictError, InvalidError, StookError

part = Part()

_CLEANERS: tuple[CleanerName, ...] = get_args(CleanerName)


@dataclass(frozen=True, slots=True)
class _Notes:
    """What Stook said of its suggestion. The form carries it along until the crosswalk is saved."""

    why: str
    unsure: list[Doubt]
    unused: list[UnusedField]


@dataclass(slots=True)
class _Draft:
    """The crosswalk is `text` with the changes in `rows`. Without rows, it is edited as text.

    `version` is that of the saved crosswalk when the page was first opened.
    """

    saved: SourceCrosswalk
    version: str | None
    text: str
    rows: list[Row] = field(default_factory=list)
    notes: _Notes | None = None
    review: CrosswalkReview | None = None
    unreadable: str | None = None
    must_confirm: bool = False

    @property
    def is_saved(self) -> bool:
        return self.review is not None and self.review.text == self.saved.text

    @property
    def is_stale(self) -> bool:
        return self.version != self.saved.version and not self.is_saved

    @property
    def only_cleans(self) -> bool:
        """Whether a field with no source is left as it is, and not left empty."""
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(self.text).get("output") == "keep"
        return False

    def take(self, review: CrosswalkReview, as_text: bool = False) -> None:
        """Shows a review. After a mistake the rows stay as sent, so that it can be undone there."""
        self.review = review
        if as_text or not (review.mistake and self.rows):
            self.text, self.rows = review.text, [] if as_text else rows_of(review)


@part.get("/sources/{source}/crosswalk")
def show_crosswalk(source: str, visitor: Viewer, record: str = "") -> Response:
    client = visitor.client
    saved = client.harvester.crosswalks.saved(source)
    if not visitor.may("editor"):
        return visitor.page("crosswalk-text.html", saved=saved)
    draft = _Draft(saved, saved.version, saved.text or "")
    try:
        if saved.text is None:
            _suggest(client, draft, None)
        else:
            draft.take(client.harvester.crosswalks.review(source, record=record or None))
    except StookError as error:
        return visitor.page("crosswalk-text.html", saved=saved, error=str(error))
    return _show(visitor, draft)


@part.post("/sources/{source}/crosswalk")
def work_on_crosswalk(source: str, visitor: Editor) -> Response:
    client, action = visitor.client, visitor.text("action")
    saved, version = client.harvester.crosswalks.saved(source), visitor.text("version") or None
    draft = _Draft(saved, version, visitor.text("text"), rows_sent(visitor))
    with suppress(ValueError):
        draft.notes = TypeAdapter(_Notes).validate_json(visitor.text("notes"))
    try:
        if action == "suggest":
            _suggest(client, draft, visitor.text("profile") or None)
        else:
            record = visitor.text("show") or visitor.text("record") or None
            review = client.harvester.crosswalks.review(
                source, draft.text, changes=changes_in(draft.rows), record=record
            )
            draft.take(review, as_text=action == "text" or not (draft.rows or action == "form"))
    except StookError as error:
        draft.unreadable = str(error)
    if action not in ("save", "run"):
        return _show(visitor, draft)
    try:
        _save(visitor, draft)
    except (InvalidError, ConflictError) as error:
        return _show(visitor, draft, str(error))
    return _after_saving(visitor, source, run=action == "run")


def _suggest(client: Client, draft: _Draft, profile: str | None) -> None:
    found = client.harvester.crosswalks.suggest(draft.saved.source, profile=profile)
    draft.notes, draft.rows = _Notes(found.why, found.unsure, found.unused), []
    draft.take(found.review)


def _save(visitor: Visitor, draft: _Draft) -> None:
    crosswalks, source = visitor.client.harvester.crosswalks, draft.saved.source
    if not draft.review:
        raise InvalidError("Nothing was saved, because the crosswalk could not be checked.")
    if mistake := draft.review.mistake:
        raise InvalidError(f"Nothing was saved. {mistake.message}")
    if visitor.text("overwrite") == (draft.saved.version or "none"):
        draft.version = draft.saved.version
    replace = bool(visitor.text("replace")) and not draft.is_stale
    try:
        crosswalks.save(source, draft.review.text, draft.version, replace=replace)
    except ConflictError as error:
        draft.saved = crosswalks.saved(source)
        if draft.is_stale:
            raise ConflictError(
                "Nothing was saved: the crosswalk has been changed since you opened this page. "
                "Your own changes are still here."
            ) from error
        draft.must_confirm = True
        raise ConflictError(str(error).replace("add --replace", "tick the box below")) from error


def _after_saving(visitor: Visitor, source: str, run: bool) -> Response:
    here, saved = link("sources", source, "crosswalk"), "The crosswalk is saved."
    record = visitor.text("record")
    if not run:
        return visitor.go(here, f"{saved} The next run or replay will use it.", record=record)
    try:
        started = visitor.client.harvester.start_run(source)
    except ConflictError:
        why = f"{source} is running with its earlier rules. Run it again when that has ended."
    except StookError as error:
        why = str(error)
    else:
        return visitor.go(link("runs", started.run), saved)
    return visitor.go(here, f"{saved} No run was started: {why}", record=record)


def _cleaned(visitor: Visitor) -> CleanedValue | None:
    if not (value := visitor.text("sample").strip()[:LONGEST_VALUE]):
        return None
    cleaner = one_of(_CLEANERS, visitor.text("cleaner"), "cleaner")
    with suppress(StookError):  # The page must not lose the crosswalk over this.
        return visitor.client.transformer.clean(cleaner, [value])[0]
    return None


def _show(visitor: Visitor, draft: _Draft, error: str | None = None) -> Response:
    return visitor.page(
        "crosswalk.html",
        error=error,
        draft=draft,
        review=draft.review,
        only_cleans=draft.only_cleans,
        cleaned=_cleaned(visitor),
        list_choices=list_choices,
        KEEP=KEEP,
        RESET=RESET,
    )
