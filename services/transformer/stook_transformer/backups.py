"""Says which of the transformer's rows go into a source's backup."""

from pathlib import Path

from stook_runtime.backups.layout import Layout
from stook_transformer.tables import STAGE_TABLES, TASKS, metadata

LAYOUT = Layout(
    metadata,
    Path(__file__).with_name("migrations"),
    TASKS,
    runs=[*STAGE_TABLES.results, STAGE_TABLES.unchanged.c.run],
    left_out=[STAGE_TABLES.stopped],
)
