"""Defines the tables of the transformer's datastore."""

from sqlalchemy import MetaData

from stook_runtime.pipeline.result_store import result_table
from stook_runtime.pipeline.stage import stage_tables
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()

outputs = result_table(metadata, "outputs")

formats = result_table(metadata, "formats")
STAGE_TABLES = stage_tables(metadata, [outputs.c.run, formats.c.run])

TASKS = task_tables(metadata)
