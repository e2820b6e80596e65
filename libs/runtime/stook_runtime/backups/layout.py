"""Lets a service say which of its rows belong to which source, for backups."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from sqlalchemy import Column, ColumnElement, MetaData, Table, select

from stook_runtime.tasks.tables import TaskTables

Scope = Mapping[str, Sequence[str]]  # Sources, each with its runs.
KeyColumn: TypeAlias = Column[Any]


@dataclass(frozen=True, slots=True)
class Layout:
    """Names, for each of a service's tables, the column that ties a row to a source.

    A column in `sources` holds a source's name, and one in `runs` a run's id. `parents` pairs a
    column with the key that it refers to, in a table of `sources`. Every other table must be
    `left_out`, or be `special` and copied by the service's own code.

    `serials` are numbered across all sources, so a restore shifts them past the numbers in use.
    """

    metadata: MetaData
    migrations: Path
    tasks: TaskTables
    sources: Sequence[KeyColumn] = ()
    runs: Sequence[KeyColumn] = ()
    parents: Sequence[tuple[KeyColumn, KeyColumn]] = ()
    left_out: Collection[Table] = ()
    special: Collection[Table] = ()
    serials: Mapping[Table, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        declared = {self.tasks.tasks, self.tasks.parts, *self.left_out, *self.special, *self.tables}
        for table in set(self.metadata.tables.values()) - declared:
            raise TypeError(
                f"The table {table.name} has no source or run. "
                "Declare it in its service's backup layout."
            )

    @property
    def tables(self) -> list[Table]:
        """The tables whose rows belong to sources. A table comes before those it refers to."""
        children = [child for child, _ in self.parents]
        return [each.table for each in (*children, *self.runs, *self.sources)]

    def rows_of(self, table: Table, scope: Scope) -> ColumnElement[bool]:
        for child, key in self.parents:
            if child.table is table:
                return child.in_(select(key).where(self.rows_of(key.table, scope)))
        for column in self.runs:
            if column.table is table:
                return column.in_([run for runs in scope.values() for run in runs])
        return next(each for each in self.sources if each.table is table).in_(list(scope))
