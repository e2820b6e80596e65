"""Defines an index of only some rows, on SQLite and PostgreSQL."""

from sqlalchemy import ColumnElement, Connection, Index, TextClause, event


def partial_index(name: str, *columns: str, where: ColumnElement[bool] | TextClause) -> Index:
    """Naming `postgresql_where` would import that dialect, which slows every embedded command."""
    index = Index(name, *columns)

    def add_condition(target: Index, connection: Connection, **_: object) -> None:
        target.dialect_options[connection.dialect.name]["where"] = where

    event.listen(index, "before_create", add_condition)
    return index
