"""The transformer's datastore."""

from sqlalchemy import MetaData

from stook_runtime.derived import run_tables
from stook_runtime.shelves import shelf_table
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()

outputs = shelf_table(metadata, "outputs")

RUN_TABLES = run_tables(metadata)

TASKS = task_tables(metadata)
