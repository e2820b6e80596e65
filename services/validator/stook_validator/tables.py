"""Defines the tables of the validator's datastore.

Rows are keyed by run, gate and batch, so a batch that comes twice replaces its own rows.
"""

from typing import Any

from sqlalchemy import Column, Integer, MetaData, Table, Text

from stook_runtime.database.columns import CompressedText, Key, Typed
from stook_runtime.pipeline.result_store import result_table
from stook_runtime.pipeline.stage import stage_tables
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()


def _per_batch(name: str, *columns: Column[Any]) -> Table:
    return Table(
        name,
        metadata,
        Column("run", Key, primary_key=True),
        Column("gate", Key, primary_key=True),
        Column("sequence", Integer, primary_key=True),
        *columns,
    )


batches = _per_batch("batches", Column("records", Integer, nullable=False))

losses = _per_batch(
    "losses",
    Column("position", Integer, primary_key=True),
    Column("id", Key, nullable=False),
    Column("fate", Key, nullable=False),
    Column("step", Key, nullable=False),
    Column("cause", Key, nullable=False),
    Column("reason", Key, nullable=False),
)

findings = _per_batch(
    "findings",
    Column("position", Integer, primary_key=True),
    Column("id", Key, nullable=False),
    Column("file", Text, nullable=False),
    Column("rule", Text, nullable=False),
    Column("diagnostic", Text),
    Column("severity", Text, nullable=False),
    Column("message", Text, nullable=False),
    Column("location", Text, nullable=False),
    Column("line", Integer),
)

# Each record that a gate stopped, fixed or had findings on, as its rules saw it.
documents = result_table(metadata, "documents", "gate")

inspections = result_table(metadata, "inspections", "gate")

# These outlive a run's findings. `example` is a record's id and a message, as a JSON array.
tallies = _per_batch(
    "tallies",
    Column("position", Integer, primary_key=True),
    Column("file", Key, nullable=False),
    Column("rule", Key, nullable=False),
    Column("severity", Key, nullable=False),
    Column("findings", Integer, nullable=False),
    Column("records", Integer, nullable=False),
    Column("example", Key, nullable=False),
)

# The fixes that were applied. A record's first at a gate has the record as it came.
repairs = _per_batch(
    "repairs",
    Column("position", Integer, primary_key=True),
    Column("id", Key, nullable=False),
    Column("fix", Text, nullable=False),
    Column("reasons", Typed(list[str]), nullable=False),
    Column("changes", CompressedText, nullable=False),
    Column("original", CompressedText),
)

fields = _per_batch(
    "fields",
    Column("field", Key, primary_key=True),
    Column("records", Integer, nullable=False),
    Column("occurrences", Integer, nullable=False),
)

_RESULTS = (batches, losses, findings, documents, inspections, tallies, repairs, fields)
STAGE_TABLES = stage_tables(metadata, [each.c.run for each in _RESULTS], lasting=[tallies])

TASKS = task_tables(metadata)
