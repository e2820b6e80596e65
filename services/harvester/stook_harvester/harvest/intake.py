"""Stores a harvest while it is being read, so that it can resume at its last bookmark."""

import hashlib
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, delete, exists, func, insert, literal, select, update

from stook_harvester.harvest.batches import digest_of
from stook_harvester.harvest.stored_harvest import LIVE, STEP_ROWS, StoredHarvest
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
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS, excess
from stook_runtime.database import Database, upsert

_SHOWN_ID_LENGTH = 200
_BLANK = dict.fromkeys(sightings.c.keys())


class Intake:
    """Stores one run's harvest. Nothing reads it until `complete` has run.

    If the run has begun one before, this takes it over, and `bookmark` is where to go on.
    """

    def __init__(self, database: Database, plan: Plan) -> None:
        self._database = database
        self._plan = plan
        self._run = run = plan.run
        self._writer = secrets.token_hex(8)
        self._rows: list[dict[str, Any]] = []
        self._warnings: list[dict[str, Any]] = []
        self._bytes = self._records = 0
        ours = update(harvests).filter_by(run=run.id).values(writer=self._writer)
        with database.write() as connection:
            if not (row := connection.execute(ours.returning(harvests)).first()):
                new = {"id": self._writer, "writer": self._writer, "scope": plan.harvest.scope}
                new |= {"source": run.source, "run": run.id}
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
                if waiting >= BATCH_RECORDS or self._bytes >= BATCH_BYTES:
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
            case Found() if reason := excess(fact.id, fact.xml):
                self._note(Unusable(fact.id, "too-large", reason))
            case Found():
                data = fact.xml.encode()
                digest = hashlib.sha256(data).hexdigest()[:32]
                kind = SightingKind.ENVELOPED if fact.enveloped else SightingKind.RECORD
                self._add(fact.id, kind, len(data), origin=fact.origin, digest=digest, xml=fact.xml)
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

    def _add(self, record_id: str, kind: SightingKind, size: int = 0, **columns: str) -> None:
        if excess(record_id, ""):
            record_id = record_id[:_SHOWN_ID_LENGTH] + "…"
        self._position += 1
        self._records += kind not in (SightingKind.DELETED, SightingKind.EXCLUDED)
        self._bytes += size
        key = {"harvest": self._id, "id": record_id, "position": self._position}
        self._rows.append({**_BLANK, **key, **columns, "kind": kind, "size": size})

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
        self._flush()
        # The bookmark goes too: it stood for rows that are no longer there.
        with self._writing(bookmark=None, position=0, part_start=0, notices=0) as connection:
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
            upsert(connection, sightings, self._rows)
            upsert(connection, warnings, self._warnings)
            connection.execute(
                update(runs).filter_by(id=self._run.id).values(fetched=self._position)
            )
        self._rows, self._warnings, self._bytes = [], [], 0

    def complete(self, stored: StoredHarvest | None) -> int:
        """Make this the run's harvest and, unless it is a trial, the source's stored harvest.

        Returns the number of its records.
        """
        since = self.bookmark and self.bookmark.since
        if since and stored:
            self._carry_over(stored.id)
        digest = digest_of(self._database, self._id)
        with self._writing(digest=digest) as connection:
            live, usable, deleted = _count(connection, self._id)
            ours = update(runs).filter_by(id=self._run.id)
            connection.execute(ours.values(deleted=deleted, since=since))
            unclaimed = ours.filter_by(harvest=None, status=RunState.RUNNING)
            claimed = live and connection.execute(unclaimed.values(harvest=self._id)).rowcount
            # A harvest with nothing readable is sent, for its report, but is not worth replaying.
            if claimed and usable and not self._plan.limit:
                if stored and stored.digest == digest:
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

    def _carry_over(self, stored: str) -> None:
        """Copy the stored harvest's records of which this harvest has heard nothing."""
        heard, position = sightings.alias("heard"), sightings.c.position
        is_news = exists().where(
            heard.c.harvest == self._id,
            heard.c.id == sightings.c.id,
            heard.c.position <= self._position,
        )
        moved = {"harvest": literal(self._id), "position": position + self._position}
        unchanged = select(*(moved.get(each.name, each) for each in sightings.c))
        unchanged = unchanged.where(sightings.c.harvest == stored, LIVE, ~is_news)
        following = select(func.min(position)).where(sightings.c.harvest == stored)
        done = 0
        while True:
            with self._writing() as connection:
                if (first := connection.scalar(following.where(position > done))) is None:
                    return
                done = first + STEP_ROWS
                step = unchanged.where(position.between(first, done))
                connection.execute(insert(sightings).from_select(sightings.c.keys(), step))


def _count(connection: Connection, harvest: str) -> tuple[int, int, int]:
    """A harvest's live records, those of them that are usable, and its deleted headers."""
    query = select(
        func.count().filter(LIVE),
        func.count().filter(LIVE & (sightings.c.kind != SightingKind.UNUSABLE)),
        func.count(sightings.c.id.distinct()).filter(sightings.c.kind == SightingKind.DELETED),
    )
    row = connection.execute(query.where(sightings.c.harvest == harvest)).one()
    return row[0], row[1], row[2]
