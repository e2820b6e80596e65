"""Defines the tables of the indexer's datastore."""

from enum import StrEnum

from sqlalchemy import Boolean, Column, Index, Integer, MetaData, Table, Text

from stook_client.models.indexer.environments import Move
from stook_fields.coverage import Coverage
from stook_records import Counts
from stook_runtime.database.columns import Key, Moment, SanitizedText, Typed
from stook_runtime.pipeline.result_store import result_table
from stook_runtime.pipeline.unchanged_runs import unchanged_runs_table
from stook_runtime.tasks.tables import task_tables


class GenerationStatus(StrEnum):
    NEW = "new"  # The index may not have it yet.
    BUILDING = "building"
    READY = "ready"
    EMPTY = "empty"  # None of the run's records could be published.
    STOPPED = "stopped"
    DROPPED = "dropped"


class AutoPromotion(StrEnum):
    DUE = "due"
    PROMOTED = "promoted"
    HELD = "held"


metadata = MetaData()

TASKS = task_tables(metadata)

# `status` is a GenerationStatus. `batches` comes with the end marker.
# `published` stays true while a generation that the index has lost is built again.
generations = Table(
    "generations",
    metadata,
    Column("run", Key, primary_key=True),
    Column("source", Key, nullable=False),
    Column("organization", Text, nullable=False),
    Column("trial", Boolean, nullable=False),
    Column("analysis", Boolean, nullable=False),
    Column("started", Moment, nullable=False),
    Column("status", Text, nullable=False),
    Column("published", Boolean, nullable=False),
    Column("promotion", Text),  # An AutoPromotion, if the source asks for one.
    Column("base", Key),  # The run whose generation 0.1.0 began this one as a copy of.
    Column("batches", Integer),
    Column("counts", Typed(Counts)),
    Column("fields", Typed(Coverage)),
    Index("generations_of_source", "source", "started"),
)

batches = Table(
    "batches",
    metadata,
    Column("run", Key, primary_key=True),
    Column("sequence", Integer, primary_key=True),
    Column("counts", Typed(Counts), nullable=False),
    Column("fields", Typed(Coverage), nullable=False),
)

# Only 0.1.0 wrote these rows. They say which records of such a copy have come in a batch.
shapes = result_table(metadata, "shapes")

repeats = unchanged_runs_table(metadata)

losses = Table(
    "losses",
    metadata,
    Column("run", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("step", Key, primary_key=True),
    Column("fate", Text, nullable=False),
    Column("cause", Text, nullable=False),
    Column("reason", SanitizedText, nullable=False),
    Column("fields", Typed(Coverage)),  # Of a duplicate, which its batch has counted.
)

# What became of a record in each run but its source's first, if anything did.
changes = Table(
    "changes",
    metadata,
    Column("source", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("run", Key, primary_key=True),
    Column("kind", Text, nullable=False),
)

# How many distinct values each field has in some generations, by a hash of their names.
distinct_values = Table(
    "distinct_values",
    metadata,
    Column("generations", Key, primary_key=True),
    Column("counts", Typed(dict[str, int]), nullable=False),
    Column("made", Moment, nullable=False),
)

# Where each environment is meant to point. The index's aliases follow this table.
# `earlier` has what rollbacks go back to, the latest first. A withdrawn source has no run.
pointers = Table(
    "pointers",
    metadata,
    Column("environment", Key, primary_key=True),
    Column("source", Key, primary_key=True),
    Column("run", Key),
    Column("moved", Moment, nullable=False),
    Column("earlier", Typed(list[str | None]), nullable=False),
)

# Each renaming, or with no `new_name` each deletion, that was asked for.
alterations = Table(
    "alterations",
    metadata,
    Column("id", Key, primary_key=True),
    Column("source", Key, nullable=False),
    Column("new_name", Key),
    Column("at", Moment, nullable=False),
    Column("refusal", SanitizedText),
    Column("tidied", Boolean, nullable=False),
)

history = Table(
    "history",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("source", Key, nullable=False),
    Column("move", Typed(Move), nullable=False),
)
