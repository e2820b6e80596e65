"""The harvester's datastore."""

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

from stook_harvester.plans import Plan
from stook_records import Counts
from stook_runtime.database.columns import Document, Key, Moment, Prose, Typed

metadata = MetaData()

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
    Column("status", Text, nullable=False),
    Column("error", Prose),
    Column("finished", Moment),
    Column("fetched", Integer, nullable=False),
    Column("harvest", Key),  # Set once the snapshot is whole.
    Column("deleted", Integer, nullable=False),
    Column("sent", Boolean, nullable=False),
    Column("counts", Typed(Counts)),
    Column("expired", Boolean, nullable=False),
    Index("runs_of_source", "source", "rank"),
)

progress = Table(
    "progress",
    metadata,
    Column("run", Key, primary_key=True),
    Column("topic", Key, primary_key=True),
    Column("sequence", Integer, primary_key=True),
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
    Column("message", Prose, nullable=False),
)

harvests = Table(
    "harvests",
    metadata,
    Column("id", Key, primary_key=True),
    Column("source", Key, nullable=False),
    Column("run", Key, nullable=False),
    Column("whole", Boolean, nullable=False),
)


def is_gone(kind: ColumnElement[str]) -> ColumnElement[bool]:
    """With literal values, or the planners would not use the partial index."""
    return kind.in_([literal_column("'deleted'"), literal_column("'excluded'")])


# Each time a harvest met a record. `kind` is record, enveloped, unusable, deleted or excluded.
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
    Column("reason", Prose),
    Column("xml", Document),
    Index("sightings_in_order", "harvest", "position"),
    Index(
        "sightings_gone",
        "harvest",
        "id",
        "position",
        "kind",
        sqlite_where=is_gone(column("kind")),
        postgresql_where=is_gone(column("kind")),
    ),
)

dead_letters = Table(
    "dead_letters",
    metadata,
    Column("id", Key, primary_key=True),
    Column("service", Text, nullable=False),
    Column("topic", Text, nullable=False),
    Column("key", Prose, nullable=False),
    Column("reason", Prose, nullable=False),
    Column("at", Moment, nullable=False),
    Column("closed", Moment),  # When it was sent again or discarded.
    Column("event", LargeBinary, nullable=False),
)
