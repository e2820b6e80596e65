"""Brings a database up to date with a folder of Alembic revisions named `0001_what.py`."""

from pathlib import Path

from sqlalchemy import inspect, text

from stook_records.errors import InvalidError
from stook_runtime.database import Database


def migrate(database: Database, revisions: Path) -> None:
    known = sorted(path.name.partition("_")[0] for path in revisions.glob("[0-9]*.py"))
    stored = _revision(database)
    if stored == known[-1]:
        return
    if stored is not None and stored not in known:
        raise InvalidError(
            f"The data of {revisions.parent.name} was stored by a newer Stook (revision {stored}; "
            f"this one knows up to {known[-1]}). Upgrade Stook."
        )

    # Alembic is slow to import, and most starts have nothing to migrate.
    from alembic import command
    from alembic.config import Config

    config = Config()
    options = {
        "script_location": Path(__file__).with_name("alembic"),
        "version_locations": revisions,
        "path_separator": "newline",
    }
    for name, value in options.items():
        config.set_main_option(name, str(value).replace("%", "%%"))
    with database.lock("migrate"), database.write() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")


def _revision(database: Database) -> str | None:
    with database.read() as connection:
        if not inspect(connection).has_table("alembic_version"):
            return None
        revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
        return revision
