"""Stores a harvest while it is being read, so that it can resume at its last bookmark."""

import hashlib
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from stook_harvester.harvest.blocks import write_blocks
from stook_harvester.harvest.carry_over import carry_over, compact
from stook_harvester.harvest.sightings import summary_of
from stook_harvester.harvest.stored_harvest import StoredHarvest
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.models.plan import Plan
from stook_harvester.readers import (
    Begin,
    Deleted,
    Excluded,
    Fact,
    Found,
    HarvestError,
    Notice,
    Retract,
    Unusable,
)
from stook_harvester.tables import RunState, SightingKind, harvests, runs, sightings, warnings
from stook_records.errors import OutageError
from stook_records.limits import BATCH_BYTES, ID_BYTES, RECORD_BYTES, excess
from stook_runtime.database import Database, upsert
from stook_runtime.database.bulk import insert_many

_SHOWN_ID_LENGTH = 200
_FLUSH_ROWS = 2000
_GONE = (SightingKind.DELETED, SightingKind.EXCLUDED)
_NOWHERE = (None, None, 0)


class _Row(NamedTuple):
    """A sighting that is not stored yet, without the place of its XML."""

    harvest: str
    id: str
    position: int
    kind: SightingKind
    origin: str | None
    digest: str | None
    cause: str | None
    reason: str | None


class Intake:
    """Stores one run's harvest. Nothing reads it until `complete` has run.

    If the run has begun one before, this takes it over, and `bookmark` is where to go on.
    """

    def __init__(self, database: Database, plan: Plan) -> None:
        self._database = database
        self._plan = plan
        self._run = run = plan.run
        self._writer = secrets.token_hex(8)
        self._rows: list[_Row] = []
        self._texts: dict[int, bytes] = {}  # The XML of the usable rows, by position.
        self._warnings: list[dict[str, Any]] = []
        self._bytes = self._records = 0
        ours = update(harvests).filter_by(run=run.id).values(writer=self._writer)
        with database.write() as connection:
            if not (row := connection.execute(ours.returning(harvests)).first()):
                new = {"id": self._writer, "writer": self._writer, "scope": plan.harvest.scope}
                new |= {"source": run.source, "run": run.id}
                others = select(harvests.c.block_group).filter_by(source=run.source)
                new["block_group"] = connection.scalar(others.limit(1)) or self._writer
                start = insert(harvests).values(whole=False, position=0, part_start=0, notices=0)
                row = connection.execute(start.values(new).returning(harvests)).one()
            self._id: str = row.id
            self._position: int = row.position
            self._part_start: int = row.part_start
            self._notices: int = row.notices
            self.bookmark: Bookmark | None = row.bookmark
            self._forget_after(connection, self._position)
            said = warnings.c.run == run.id
            connection.execute(delete(warnings).where(said, warnings.c.position > self._notices))
            general = select(warnings.c.message).where(said, warnings.c.record.is_(None))
            self._said = set(map(Notice, connection.scalars(general)))

    def take(self, facts: Iterable[Fact]) -> None:
        try:
            for fact in facts:
                self._note(fact)
                if self._records == self._plan.limit:
                    break
                waiting = len(self._rows) + len(self._warnings)
                if waiting >= _FLUSH_ROWS or self._bytes >= BATCH_BYTES:
                    self._flush()
        except HarvestError as error:
            self._flush()
            if self._position:
                raise HarvestError(
                    f"The harvest is incomplete, so nothing was published. After "
                    f"{self._position:,} records: {error}"
                ) from error
            raise
        self._flush()

    def _note(self, fact: Fact) -> None:
        match fact:
            case Found():
                self._add_record(fact)
            case Unusable():
                self._add(fact.id, SightingKind.UNUSABLE, cause=fact.cause, reason=fact.reason)
            case Deleted():
                self._add(fact.id, SightingKind.DELETED)
            case Excluded():
                self._add(fact.id, SightingKind.EXCLUDED)
            case Notice():
                self._warn(fact)
            case Begin():
                self._part_start = self._position
            case Retract():
                self._retract(0 if fact.everything else self._part_start)
            case Bookmark():
                self._mark(fact)

    def _add_record(self, found: Found) -> None:
        data = found.xml.encode()
        if len(data) > RECORD_BYTES or len(found.id.encode()) > ID_BYTES:
            self._note(Unusable(found.id, "too-large", str(excess(found.id, found.xml))))
            return
        kind = SightingKind.ENVELOPED if found.enveloped else SightingKind.RECORD
        self._add(found.id, kind, found.origin, hashlib.sha256(data).hexdigest()[:32])
        self._texts[self._position] = data
        self._bytes += len(data)

    def _add(
        self,
        record_id: str,
        kind: SightingKind,
        origin: str | None = None,
        digest: str | None = None,
        cause: str | None = None,
        reason: str | None = None,
    ) -> None:
        if len(record_id.encode()) > ID_BYTES:
            record_id = record_id[:_SHOWN_ID_LENGTH] + "…"
        self._position += 1
        self._records += kind not in _GONE
        row = _Row(self._id, record_id, self._position, kind, origin, digest, cause, reason)
        self._rows.append(row)

    def _warn(self, notice: Notice) -> None:
        if notice in self._said:
            return
        if notice.record is None:
            self._said.add(notice)
        self._notices += 1
        key = {"run": self._run.id, "position": self._notices}
        self._warnings.append(key | {"record": notice.record, "message": notice.message})

    def _mark(self, bookmark: Bookmark) -> None:
        self.bookmark = bookmark
        if not self._plan.limit:  # A trial counts its records, and so starts afresh.
            counters = {"position": self._position, "part_start": self._part_start}
            self._flush(bookmark=bookmark, notices=self._notices, **counters)

    def _retract(self, position: int) -> None:
        stored = self._position - len(self._rows)
        while self._rows and self._rows[-1].position > position:
            self._bytes -= len(self._texts.pop(self._rows.pop().position, b""))
        # The bookmark goes too: it stood for rows that are no longer there.
        with self._writing(bookmark=None, position=0, part_start=0, notices=0) as connection:
            if stored > position:  # Only then, since this reads all of the harvest's sightings.
                self._forget_after(connection, position)
        self._records -= min(self._records, self._position - position)
        self._position = self._part_start = position

    def _forget_after(self, connection: Connection, position: int) -> None:
        ours = delete(sightings).filter_by(harvest=self._id)
        connection.execute(ours.where(sightings.c.position > position))

    @contextmanager
    def _writing(self, **values: object) -> Iterator[Connection]:
        """A restart of PostgreSQL frees the source's lock, so each write checks the writer."""
        ours = update(harvests).filter_by(id=self._id, writer=self._writer)
        with self._database.write() as connection:
            if not connection.execute(ours.values(writer=self._writer, **values)).rowcount:
                raise OutageError("Another harvester has taken this run over.")
            yield connection

    def _flush(self, **values: object) -> None:
        with self._writing(**values) as connection:
            written = write_blocks(connection, self._id, self._texts.values())
            places = dict(zip(self._texts, written, strict=True))
            rows = [(*row, *places.get(row.position, _NOWHERE)) for row in self._rows]
            insert_many(connection, sightings, (*_Row._fields, "block", "start", "size"), rows)
            upsert(connection, warnings, self._warnings)
            connection.execute(
                update(runs).filter_by(id=self._run.id).values(fetched=self._position)
            )
        self._rows, self._texts, self._warnings, self._bytes = [], {}, [], 0

    def complete(self, stored: StoredHarvest | None) -> int:
        """Make this the run's harvest and, unless it is a trial, the source's stored harvest.

        Returns the number of its records.
        """
        since = self.bookmark and self.bookmark.since
        if since and stored:
            carry_over(self._database, self._writing, stored.id, self._id, self._position)
        summary = summary_of(self._database, self._id)
        live, unchanged = summary.live, stored and stored.digest == summary.digest
        if since and not unchanged:
            compact(self._database, self._writing, self._id, summary.size)
        with self._writing(digest=summary.digest) as connection:
            ours = update(runs).filter_by(id=self._run.id)
            connection.execute(ours.values(deleted=summary.deleted, since=since))
            unclaimed = ours.filter_by(harvest=None, status=RunState.RUNNING)
            claim = unclaimed.values(harvest=self._id, size=live)
            claimed = live and connection.execute(claim).rowcount
            # A harvest with nothing readable is sent, for its report, but is not worth replaying.
            if claimed and summary.usable and not self._plan.limit:
                if stored and unchanged:
                    self._keep_stored(connection, stored.id)
                else:
                    theirs = update(harvests).filter_by(source=self._run.source)
                    connection.execute(theirs.values(whole=harvests.c.id == self._id))
        if not live:
            raise HarvestError(
                "The source gave no records, so nothing was published and the feed is unchanged."
            )
        return live

    def _keep_stored(self, connection: Connection, stored: str) -> None:
        """Nothing has changed, so the stored harvest is kept, and this one will be deleted."""
        news = {"run": self._run.id, "scope": self._plan.harvest.scope, "bookmark": self.bookmark}
        connection.execute(update(harvests).filter_by(id=stored).values(news))
        earlier = select(runs.c.id).filter_by(id=self._run.earlier, harvest=stored, expired=False)
        same_as = connection.scalar(earlier)
        ours = update(runs).filter_by(id=self._run.id)
        connection.execute(ours.values(harvest=stored, same_as=same_as))
