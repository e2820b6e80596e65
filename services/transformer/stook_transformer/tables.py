"""The transformer's datastore."""

from sqlalchemy import MetaData

from stook_runtime.pipeline.result_store import shelf_table
from stook_runtime.pipeline.stage import run_tables
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()

outputs = shelf_table(metadata, "outputs")

RUN_TABLES = run_tables(metadata)

TASKS = task_tables(metadata)
