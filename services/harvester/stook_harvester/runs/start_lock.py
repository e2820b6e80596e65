"""Lets one request at a time start a run, a renaming or a deletion of a source."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from sqlalchemy import or_, select

from stook_harvester.tables import AlterationStep, alterations
from stook_records.errors import InvalidError
from stook_runtime.database import Database


@contextmanager
def starting(database: Database, *names: str) -> Iterator[None]:
    """Be the only one to start work on some sources, none of which is being renamed or deleted."""
    with ExitStack() as locks:
        for name in sorted(set(names)):
            locks.enter_context(database.lock(f"start.{name}"))
        named = or_(alterations.c.source.in_(names), alterations.c.new_name.in_(names))
        with database.read() as connection:
            row = connection.execute(
                select(alterations).where(alterations.c.step != AlterationStep.ENDED, named)
            ).first()
        if row:
            what = f"renamed to {row.new_name}" if row.new_name else "deleted"
            advice = row.trouble or "Try again when that is done."
            raise InvalidError(f"{row.source} is being {what}. {advice}")
        yield
