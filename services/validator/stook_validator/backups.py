"""Says which of the validator's rows a backup holds. They all belong to runs."""

from pathlib import Path

from stook_runtime.backups.layout import Layout
from stook_validator.tables import STAGE_TABLES, TASKS, metadata

LAYOUT = Layout(
    metadata,
    Path(__file__).with_name("migrations"),
    TASKS,
    runs=[*STAGE_TABLES.results, STAGE_TABLES.unchanged.c.run],
    left_out=[STAGE_TABLES.stopped],
)
