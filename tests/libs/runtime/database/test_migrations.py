import importlib
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import MetaData, inspect, select, text

from stook_records.errors import InvalidError
from stook_runtime.database.migrating import migrate

each_package = pytest.mark.parametrize(
    "package",
    [
        "stook_harvester",
        "stook_validator",
        "stook_transformer",
        "stook_indexer",
        "stook_oai_provider",
        "stook_console",
        "stook_runtime.bus",
    ],
)


@each_package
def test_migrations_build_the_tables_that_the_code_uses(database, package):
    tables = importlib.import_module(f"{package}.tables")
    revisions = Path(tables.__file__).with_name("migrations")
    migrate(database, revisions)
    with database.write() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InvalidError, match="newer Stook"):
        migrate(database, revisions)


@each_package
def test_a_new_database_is_the_same_as_one_that_every_migration_made(database, package):
    tables = importlib.import_module(f"{package}.tables")
    revisions = Path(tables.__file__).with_name("migrations")
    migrate(database, revisions)
    migrated = _describe_and_drop(database)
    migrate(database, revisions, tables.metadata)
    assert _describe_and_drop(database) == migrated


def _describe_and_drop(database):
    """Has what Alembic does not compare too: rows, defaults, primary keys and SQLite's options."""
    with database.write() as connection:
        found, inspector = MetaData(), inspect(connection)
        found.reflect(connection)
        described = {
            name: {
                "columns": {
                    each["name"]: (repr(each["type"]), each["nullable"], each["default"])
                    for each in inspector.get_columns(name)
                },
                "key": inspector.get_pk_constraint(name)["constrained_columns"],
                "indexes": sorted(
                    (each["column_names"], each["unique"]) for each in inspector.get_indexes(name)
                ),
                "options": _sqlite_options(connection, name),
                "rows": connection.execute(select(table)).all(),
            }
            for name, table in found.tables.items()
        }
        found.drop_all(connection)
    return described


def _sqlite_options(connection, table):
    if connection.dialect.name != "sqlite":
        return []
    sql = connection.scalar(text("SELECT sql FROM sqlite_master WHERE name = :n"), {"n": table})
    return [option for option in ("AUTOINCREMENT", "WITHOUT ROWID") if option in sql]
