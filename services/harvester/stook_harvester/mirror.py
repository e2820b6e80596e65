"""The stored harvests. A source's last whole harvest is its mirror, from which runs are sent."""

import hashlib
import secrets
from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, delete, exists, func, insert, select, update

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
from stook_harvester.tables import harvests, is_gone, runs, sightings, warnings
from stook_records import Run
from stook_records.limits import BATCH_BYTES, BATCH_RECORDS, excess
from stook_runtime.database import Database, upsert

_SWEEP_ROWS = 5000  # Deleting in steps keeps transactions short.
_SHOWN_ID_LENGTH = 200

_later = sightings.alias("later")
# A sighting counts unless it, or a later one of the same id, says that the record is gone.
LIVE = ~exists().where(
    _later.c.harvest == sightings.c.harvest,
    _later.c.id == sightings.c.id,
    _later.c.position >= sightings.c.position,
    is_gone(_later.c.kind),
)


class Intake:
    """A harvest in the making. Nothing reads it until `complete` has run."""

    def __init__(self, database: Database, run: Run) -> None:
        self._database = database
        self._run = run
        self._id = secrets.token_hex(8)
        self._position = self._part_start = self._bytes = self._notices = 0
        self._rows: list[dict[str, Any]] = []
        self._warnings: list[dict[str, Any]] = []
        self._said: set[Notice] = set()
        with database.write() as connection:
            row = {"id": self._id, "source": run.source, "run": run.id, "whole": False}
            connection.execute(insert(harvests), row)
            connection.execute(delete(warnings).filter_by(run=run.id))

    def take(self, facts: Iterable[Fact]) -> None:
        try:
            for fact in facts:
                self._note(fact)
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
                digest = hashlib.blake2b(data, digest_size=16).hexdigest()
                kind = "enveloped" if fact.enveloped else "record"
                self._add(fact.id, kind, len(data), origin=fact.origin, digest=digest, xml=fact.xml)
            case Unusable():
                self._add(fact.id, "unusable", cause=fact.cause, reason=fact.reason)
            case Deleted():
                self._add(fact.id, "deleted")
            case Excluded():
                self._add(fact.id, "excluded")
            case Notice():
                self._warn(fact)
            case Begin():
                self._part_start = self._position
            case Retract():
                self._retract()

    def _add(self, record_id: str, kind: str, size: int = 0, **columns: str) -> None:
        if excess(record_id, ""):
            record_id = record_id[:_SHOWN_ID_LENGTH] + "…"
        self._position += 1
        self._bytes += size
        key = {"harvest": self._id, "id": record_id, "position": self._position}
        self._rows.append(
            dict.fromkeys(sightings.c.keys()) | key | columns | {"kind": kind, "size": size}
        )

    def _warn(self, notice: Notice) -> None:
        if notice in self._said:
            return
        if notice.record is None:
            self._said.add(notice)
        self._notices += 1
        key = {"run": self._run.id, "position": self._notices}
        self._warnings.append(key | {"record": notice.record, "message": notice.message})

    def _retract(self) -> None:
        self._flush()
        with self._database.write() as connection:
            connection.execute(
                delete(sightings).where(
                    sightings.c.harvest == self._id, sightings.c.position > self._part_start
                )
            )
        self._position = self._part_start

    def _flush(self) -> None:
        with self._database.write() as connection:
            upsert(connection, sightings, self._rows)
            upsert(connection, warnings, self._warnings)
            connection.execute(
                update(runs).filter_by(id=self._run.id).values(fetched=self._position)
            )
        self._rows, self._warnings, self._bytes = [], [], 0

    def complete(self) -> int:
        """Make this the mirror and the run's snapshot, unless it has one. Count its records."""
        with self._database.write() as connection:
            live, usable, deleted = _count(connection, self._id)
            connection.execute(update(runs).filter_by(id=self._run.id).values(deleted=deleted))
            unclaimed = update(runs).filter_by(id=self._run.id, harvest=None, status="running")
            claimed = live and connection.execute(unclaimed.values(harvest=self._id)).rowcount
            # A harvest with nothing readable is sent, for its report, but is not worth replaying.
            if claimed and usable:
                connection.execute(
                    update(harvests)
                    .filter_by(source=self._run.source)
                    .values(whole=harvests.c.id == self._id)
                )
        if not live:
            raise HarvestError(
                "The source gave no records, so nothing was published and the feed is unchanged."
            )
        return live


def last_harvest(database: Database, source: str) -> tuple[str, int] | None:
    """The mirror's id, and how many deleted headers its run saw."""
    query = select(harvests.c.id, runs.c.deleted).join(runs, runs.c.id == harvests.c.run)
    with database.read() as connection:
        row = connection.execute(query.where(harvests.c.source == source, harvests.c.whole)).first()
    return (row.id, row.deleted) if row else None


def sweep(database: Database, source: str) -> None:
    """Delete a source's replaced and abandoned harvests. The caller holds the source's lock."""
    with database.read() as connection:
        stale = connection.scalars(
            select(harvests.c.id).filter_by(source=source, whole=False)
        ).all()
    for harvest in stale:
        ours = sightings.c.harvest == harvest
        first = select(func.min(sightings.c.position)).where(ours).scalar_subquery()
        step = delete(sightings).where(ours, sightings.c.position < first + _SWEEP_ROWS)
        swept = False
        while not swept:
            with database.write() as connection:
                if swept := not connection.execute(step).rowcount:
                    connection.execute(delete(harvests).filter_by(id=harvest))


def _count(connection: Connection, harvest: str) -> tuple[int, int, int]:
    """A harvest's live records, those of them that are usable, and its deleted headers."""
    kinds = [LIVE, LIVE & (sightings.c.kind != "unusable"), sightings.c.kind == "deleted"]
    query = select(*(func.count().filter(kind) for kind in kinds))
    row = connection.execute(query.where(sightings.c.harvest == harvest)).one()
    return row[0], row[1], row[2]
