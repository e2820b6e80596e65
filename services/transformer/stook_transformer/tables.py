"""Defines the tables of the transformer's datastore."""

from sqlalchemy import Column, Integer, MetaData, Table

from stook_runtime.database.columns import Key
from stook_runtime.pipeline.result_store import result_table
from stook_runtime.pipeline.stage import stage_tables
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()

outputs = result_table(metadata, "outputs")

formats = result_table(metadata, "formats")

# What crosswalks noticed, with the number of a batch's records that have each note.
notes = Table(
    "notes",
    metadata,
    Column("run", Key, primary_key=True),
    Column("sequence", Integer, primary_key=True),
    Column("key", Key, primary_key=True),
    Column("kind", Key, nullable=False),
    Column("file", Key, nullable=False),
    Column("line", Integer),
    Column("field", Key, nullable=False),
    Column("value", Key, nullable=False),
    Column("records", Integer, nullable=False),
    Column("example", Key, nullable=False),
)

STAGE_TABLES = stage_tables(metadata, [outputs.c.run, formats.c.run, notes.c.run])

TASKS = task_tables(metadata)
