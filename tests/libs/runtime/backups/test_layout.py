import importlib

import pytest
from sqlalchemy import Column, MetaData, Table, Text

from stook.backups import BACKED_UP
from stook.commands import SERVICES
from stook_runtime.backups.layout import Layout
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
