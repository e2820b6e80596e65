"""Renames or deletes what the harvester has stored of a source. Both are safe to repeat."""

from dataclasses import replace

from sqlalchemy import delete, select, update

from stook_harvester.harvest.stored_harvest import delete_old_harvests
from stook_harvester.tables import harvests, notes, progress, runs, warnings
from stook_runtime.database import Database


def rename_stored(database: Database, source: str, new: str) -> None:
    with database.write() as connection:
        for plan in connection.scalars(select(runs.c.plan).filter_by(source=source)).all():
            renamed = replace(plan, run=replace(plan.run, source=new))
            ours = update(runs).filter_by(id=plan.run.id)
            connection.execute(ours.values(source=new, plan=renamed))
        connection.execute(update(harvests).filter_by(source=source).values(source=new))


def delete_stored(database: Database, source: str) -> None:
    with database.write() as connection:
        connection.execute(update(harvests).filter_by(source=source).values(whole=False))
    delete_old_harvests(database, source)
    ours = select(runs.c.id).filter_by(source=source)
    with database.write() as connection:
        for table in (progress, warnings, notes):
            connection.execute(delete(table).where(table.c.run.in_(ours)))
        connection.execute(delete(runs).filter_by(source=source))
