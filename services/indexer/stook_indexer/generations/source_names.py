"""Finds the present name of a run's source, which may have been renamed or deleted since."""

from dataclasses import replace

from sqlalchemy import bindparam, select

from stook_indexer.tables import alterations
from stook_records import Run
from stook_runtime.database import Database

_LATER = (
    select(alterations)
    .where(alterations.c.refusal.is_(None), alterations.c.at > bindparam("started"))
    .order_by(alterations.c.at)
)


def as_named_now(database: Database, run: Run) -> Run | None:
    """A run under its source's present name, or None if that source has been deleted since."""
    name: str | None = run.source
    with database.read() as connection:
        for row in connection.execute(_LATER, {"started": run.started}):
            name = row.new_name if row.source == name else name
    return replace(run, source=name) if name else None
