"""The validator's part of a backup: its tables, which go by run."""

from pathlib import Path

from stook_runtime.backups.layout import Layout
from stook_validator.tables import RUN_TABLES, TASKS, metadata

LAYOUT = Layout(
    metadata, Path(__file__).with_name("migrations"), TASKS, left_out=[RUN_TABLES.stopped]
)
