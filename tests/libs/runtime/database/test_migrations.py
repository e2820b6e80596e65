import importlib
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from stook_records.errors import InvalidError
from stook_runtime.database.migrating import migrate


@pytest.mark.parametrize(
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
def test_migrations_build_the_tables_that_the_code_uses(database, package):
    tables = importlib.import_module(f"{package}.tables")
    revisions = Path(tables.__file__).with_name("migrations")
    migrate(database, revisions)
    with database.write() as connection:
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InvalidError, match="newer Stook"):
        migrate(database, revisions)
