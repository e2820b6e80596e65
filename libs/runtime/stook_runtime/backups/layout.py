"""Which of a service's rows belong to which source."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sqlalchemy import Column, ColumnElement, MetaData, Table, select

from stook_runtime.tasks.tables import TaskTables

Scope = Mapping[str, Sequence[str]]  # Sources, each with its runs.


@dataclass(frozen=True, slots=True)
class Layout:
    """A table goes with a source by its `source` column, or else by one that `parents` names.

    `parents` gives, for a column's name, the key that it refers to in a table that has a source.
    Failing that, a table goes by its `run` column. Any other must be `left_out`, or be `special`
    and copied by the service's own code. `serials` count through all sources, and so are moved
    past the numbers in use when they are restored.
    """

    metadata: MetaData
    migrations: Path
    tasks: TaskTables
    parents: Mapping[str, Column[Any]] = field(default_factory=dict)
    left_out: Collection[Table] = ()
    special: Collection[Table] = ()
    serials: Mapping[Table, str] = field(default_factory=dict)

    @property
    def tables(self) -> list[Table]:
        """Those that go with a source, each before any that it refers to."""
        others = {self.tasks.tasks, self.tasks.parts, *self.left_out, *self.special}
        ours = (table for table in self.metadata.tables.values() if table not in others)
        return sorted(ours, key=lambda table: ("source" in table.c, table.name))

    def rows_of(self, table: Table, scope: Scope) -> ColumnElement[bool]:
        if "source" in table.c:
            return table.c.source.in_(list(scope))
        for name, key in self.parents.items():
            if name in table.c:
                return table.c[name].in_(select(key).where(self.rows_of(key.table, scope)))
        if "run" in table.c:
            return table.c.run.in_([run for runs in scope.values() for run in runs])
        raise TypeError(
            f"The table {table.name} has no source or run. Declare it in its service's backups.py."
        )
