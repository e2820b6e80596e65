"""Defines the tables of the harvester's datastore."""

from enum import StrEnum

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    column,
    literal_column,
)

from stook_harvester.models.alert import Alert
from stook_harvester.models.bookmark import Bookmark
from stook_harvester.models.plan import Plan
from stook_records import Counts
from stook_runtime.database.columns import Key, Moment, SanitizedText, Typed
from stook_runtime.database.partial_index import partial_index
from stook_runtime.tasks.tables import task_tables


class RunState(StrEnum):
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    STOPPED = "stopped"


class SightingKind(StrEnum):
    """What a harvest found under an id."""

    RECORD = "record"
    ENVELOPED = "enveloped"  # A record inside its oai:record.
    UNUSABLE = "unusable"
    DELETED = "deleted"
    EXCLUDED = "excluded"


class AlterationStep(StrEnum):
    """How far a renaming or a deletion has come."""

    NEW = "new"
    PREPARED = "prepared"
    ASKED = "asked"  # The indexer has been asked to do its part.
    ANSWERED = "answered"
    ENDED = "ended"


metadata = MetaData()

TASKS = task_tables(metadata)

runs = Table(
    "runs",
    metadata,
    Column("id", Key, primary_key=True),
    Column("source", Key, nullable=False),
    # Time to the microsecond, as text, so that a cursor can carry it.
    Column("rank", Key, nullable=False),
    # The source's name while the run is under way, and then null: one run of a source at a time.
    Column("running", Key, unique=True),
    Column("plan", Typed(Plan), nullable=False),
    Column("status", Text, nullable=False),  # A RunState.
    Column("error", SanitizedText),
    Column("finished", Moment),
    Column("fetched", Integer, nullable=False),
    Column("waiting", SanitizedText),
    Column("since", Text),
    Column("due", Moment),  # Of a scheduled run.
    Column("harvest", Key),  # Set once the harvest is whole.
    Column("deleted", Integer, nullable=False),
    Column("sent", Boolean, nullable=False),
    Column("same_as", Key),  # Set once the harvest is whole, unless the indexer refuses it.
    Column("counts", Typed(Counts)),
    Column("promotion", Text),
    Column("unlisted", Boolean, nullable=False),  # It only indexes a harvest as it came.
    Column("expired", Boolean, nullable=False),
    Column("size", Integer),  # The records of its harvest, once that is whole. 0.1.0 kept none.
    Index("runs_of_source", "source", "rank"),
    Index("runs_when_due", "source", "due", unique=True),
)

# The furthest news of each batch. `stage` counts the topics that it has crossed, from 0.
progress = Table(
    "progress",
    metadata,
    Column("run", Key, primary_key=True),
    Column("sequence", Integer, primary_key=True),
    Column("stage", Integer, nullable=False),
    Column("duplicates", Integer, nullable=False),
    Column("rejected", Integer, nullable=False),
    Column("failed", Integer, nullable=False),
    Column("passed", Integer, nullable=False),
)

warnings = Table(
    "warnings",
    metadata,
    Column("run", Key, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("record", Text),
    Column("message", SanitizedText, nullable=False),
)

notes = Table(
    "notes",
    metadata,
    Column("run", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("text", SanitizedText, nullable=False),
    Column("actor", SanitizedText, nullable=False),
    Column("at", Moment, nullable=False),
)

# A renaming, or with no `new_name` a deletion. `step` is an AlterationStep.
# `trouble` is what keeps one that is answered from ending.
alterations = Table(
    "alterations",
    metadata,
    Column("id", Key, primary_key=True),
    Column("source", Key, nullable=False),
    Column("new_name", Key),
    Column("actor", SanitizedText, nullable=False),
    Column("at", Moment, nullable=False),
    Column("step", Text, nullable=False),
    Column("refusal", SanitizedText),
    Column("trouble", SanitizedText),
)

harvests = Table(
    "harvests",
    metadata,
    Column("id", Key, primary_key=True),
    Column("source", Key, nullable=False),
    Column("run", Key, nullable=False),
    Column("scope", Text, nullable=False),
    Column("whole", Boolean, nullable=False),
    Column("digest", Text),  # Of all that its batches hold, once it is whole.
    Column("writer", Text),
    # The last bookmark, and the intake's counters as they then stood.
    Column("bookmark", Typed(Bookmark)),
    Column("position", BigInteger, nullable=False),
    Column("part_start", BigInteger, nullable=False),
    Column("notices", Integer, nullable=False),
    Column("block_group", Key, nullable=False),  # The same for all harvests of a source.
)

# The XML of some records, joined and compressed. `size` is before compression.
blocks = Table(
    "blocks",
    metadata,
    Column("block_group", Key, primary_key=True),
    Column("number", BigInteger, primary_key=True),
    Column("size", Integer, nullable=False),
    Column("data", LargeBinary, nullable=False),
)


def is_gone(kind: ColumnElement[str]) -> ColumnElement[bool]:
    """With literal values, or the planners would not use the partial index."""
    return kind.in_([literal_column("'deleted'"), literal_column("'excluded'")])


# Each time a harvest met a record. `kind` is a SightingKind.
# A usable record's XML is the `size` bytes from `start` in its block.
sightings = Table(
    "sightings",
    metadata,
    Column("harvest", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("position", BigInteger, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("origin", Text),
    Column("digest", Text),
    Column("size", Integer, nullable=False),
    Column("cause", Text),
    Column("reason", SanitizedText),
    Column("block", BigInteger),
    Column("start", Integer),
    partial_index(
        "sightings_gone", "harvest", "id", "position", "kind", where=is_gone(column("kind"))
    ),
    sqlite_with_rowid=False,
)

dead_letters = Table(
    "dead_letters",
    metadata,
    Column("id", Key, primary_key=True),
    Column("service", Text, nullable=False),
    Column("topic", Text, nullable=False),
    Column("key", SanitizedText, nullable=False),
    Column("reason", SanitizedText, nullable=False),
    Column("at", Moment, nullable=False),
    Column("closed", Moment),  # When it was sent again or discarded.
    Column("event", LargeBinary, nullable=False),
)

# When each source's next run is due, and why the last could not start, if it could not.
schedules = Table(
    "schedules",
    metadata,
    Column("source", Key, primary_key=True),
    Column("schedule", Text, nullable=False),
    Column("due", Moment, nullable=False),
    Column("error", SanitizedText),
)

# An alert waits while it has a `due`. It is then kept, so that an old event cannot raise it again.
alerts = Table(
    "alerts",
    metadata,
    Column("id", Key, primary_key=True),
    Column("channel", Key, primary_key=True),
    Column("alert", Typed(Alert), nullable=False),
    Column("due", Moment),
    Column("tries", Integer, nullable=False),
    Column("error", SanitizedText),
)
