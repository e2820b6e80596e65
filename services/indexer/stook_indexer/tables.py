"""The indexer's datastore."""

from sqlalchemy import Boolean, Column, Index, Integer, MetaData, Table, Text

from stook_indexer.history import Move
from stook_records import Counts
from stook_runtime.database.columns import Key, Moment, Prose, Typed

metadata = MetaData()

# `status` is new, building, ready, empty, stopped or dropped. `batches` comes with the end marker.
# `published` stays true while a generation that the index has lost is built again.
generations = Table(
    "generations",
    metadata,
    Column("run", Key, primary_key=True),
    Column("source", Key, nullable=False),
    Column("started", Moment, nullable=False),
    Column("status", Text, nullable=False),
    Column("published", Boolean, nullable=False),
    Column("promotion", Text),  # An automatic one is due, promoted or held.
    Column("batches", Integer),
    Column("counts", Typed(Counts)),
    Index("generations_of_source", "source", "started"),
)

batches = Table(
    "batches",
    metadata,
    Column("run", Key, primary_key=True),
    Column("sequence", Integer, primary_key=True),
    Column("counts", Typed(Counts), nullable=False),
)

losses = Table(
    "losses",
    metadata,
    Column("run", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("step", Key, primary_key=True),
    Column("fate", Text, nullable=False),
    Column("cause", Text, nullable=False),
    Column("reason", Prose, nullable=False),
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

history = Table(
    "history",
    metadata,
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("source", Key, nullable=False),
    Column("move", Typed(Move), nullable=False),
)
