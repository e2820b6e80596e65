import importlib
import io

import pytest
from sqlalchemy import Column, MetaData, Table, Text, text

from stook.backups import BACKED_UP
from stook.commands import SERVICES
from stook_records.errors import InvalidError
from stook_runtime.backups.layout import Layout
from stook_runtime.backups.parts import reading_part, writing_part
from stook_runtime.tasks.tables import task_tables


@pytest.mark.parametrize("service", sorted(set(SERVICES) - {"console"}))
def test_every_table_goes_with_a_source_or_is_declared(service):
    assert service in BACKED_UP
    layout = importlib.import_module(f"stook_{service.replace('-', '_')}.backups").LAYOUT
    assert [layout.rows_of(table, {"maps": ["run"]}) for table in layout.tables]


def test_a_table_that_is_neither_is_not_passed_over(tmp_path):
    metadata = MetaData()
    Table("strays", metadata, Column("id", Text))
    with pytest.raises(TypeError, match="strays has no source or run"):
        Layout(metadata, tmp_path, task_tables(metadata))


def test_an_older_part_is_migrated_and_a_newer_one_refused(tmp_path):
    def release(*statements):
        folder = tmp_path / str(len(statements))
        folder.mkdir()
        for number, statement in enumerate(statements, 1):
            earlier = f"{number - 1:04}" if number > 1 else None
            (folder / f"{number:04}_step.py").write_text(
                f"from alembic import op\nrevision, down_revision = '{number:04}', {earlier!r}\n"
                f"def upgrade(): op.execute({statement!r})\n"
            )
        return folder

    start = "CREATE TABLE notes (body TEXT)"
    old, new = release(start), release(start, "ALTER TABLE notes RENAME body TO words")
    older, newer = io.BytesIO(), io.BytesIO()
    for stream, migrations in ((older, old), (newer, new)):
        with writing_part(stream, migrations) as part, part.tables.write() as connection:
            connection.execute(text("INSERT INTO notes VALUES ('kept')"))

    with reading_part(older, new) as part, part.tables.read() as connection:
        assert connection.scalar(text("SELECT words FROM notes")) == "kept"
    with pytest.raises(InvalidError, match="newer Stook"), reading_part(newer, old):
        pass
