"""The transformer's datastore."""

from sqlalchemy import Column, MetaData, Table

from stook_runtime.database.columns import Document, Key
from stook_runtime.derived import stopped_table
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()

outputs = Table(
    "outputs",
    metadata,
    Column("run", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("xml", Document, nullable=False),
)

stopped = stopped_table(metadata)

TASKS = task_tables(metadata)
