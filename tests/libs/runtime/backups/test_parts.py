import io

import pytest
from sqlalchemy import text

from stook_records.errors import InvalidError
from stook_runtime.backups.parts import reading_part, writing_part


@pytest.fixture
def releases(tmp_path):
    """The migrations of an old release, and of a new one that renames a column."""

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
    return release(start), release(start, "ALTER TABLE notes RENAME body TO words")


def part_written_by(migrations):
    stream = io.BytesIO()
    with writing_part(stream, migrations) as part, part.tables.write() as connection:
        connection.execute(text("INSERT INTO notes VALUES ('kept')"))
    return stream


def test_an_older_part_is_migrated(releases):
    old, new = releases
    with reading_part(part_written_by(old), new) as part, part.tables.read() as connection:
        assert connection.scalar(text("SELECT words FROM notes")) == "kept"


def test_a_newer_part_is_refused(releases):
    old, new = releases
    newer = part_written_by(new)
    with pytest.raises(InvalidError, match="newer Stook"), reading_part(newer, old):
        pass
