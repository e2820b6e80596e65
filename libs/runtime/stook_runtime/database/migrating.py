"""Brings a database up to date with a folder of Alembic revisions named `0001_what.py`."""

from pathlib import Path

from sqlalchemy import (
    Column,
    Connection,
    MetaData,
    PrimaryKeyConstraint,
    String,
    Table,
    insert,
    inspect,
    select,
)

from stook_records.errors import InvalidError
from stook_runtime.database import Database

# As Alembic makes it.
_VERSION = Table(
    "alembic_version",
    MetaData(),
    Column("version_num", String(32), nullable=False),
    PrimaryKeyConstraint("version_num", name="alembic_version_pkc"),
)


def migrate(database: Database, revisions: Path, tables: MetaData | None = None) -> None:
    """A new database is made straight from `tables`, if they are given, which is much faster."""
    known = sorted(path.name.partition("_")[0] for path in revisions.glob("[0-9]*.py"))
    with database.read() as connection:
        stored = _revision(connection)
    if stored is None and tables:
        stored = _create(database, tables, known[-1])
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


def _create(database: Database, tables: MetaData, revision: str) -> str:
    """Returns the revision that the database has, since another process may have made it first."""
    with database.lock("migrate"), database.write() as connection:
        if stored := _revision(connection):
            return stored
        tables.create_all(connection, checkfirst=False)
        _VERSION.create(connection, checkfirst=True)
        connection.execute(insert(_VERSION).values(version_num=revision))
    return revision


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table(_VERSION.name):
        return None
    revision: str | None = connection.scalar(select(_VERSION))
    return revision
