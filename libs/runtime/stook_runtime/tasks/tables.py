"""Defines the tables in which a service stores its tasks and their files."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import BigInteger, Column, Integer, LargeBinary, MetaData, Table, Text

from stook_runtime.database.columns import Key, Moment, SanitizedText, Typed


@dataclass(frozen=True, slots=True)
class TaskTables:
    tasks: Table
    parts: Table


def task_tables(metadata: MetaData) -> TaskTables:
    tasks = Table(
        "tasks",
        metadata,
        Column("id", Key, primary_key=True),
        Column("kind", Text, nullable=False),
        Column("request", Typed(dict[str, Any]), nullable=False),
        Column("actor", Text, nullable=False),
        Column("status", Text, nullable=False),
        Column("done", BigInteger, nullable=False),
        Column("total", BigInteger),
        Column("error", SanitizedText),
        Column("result", Typed(dict[str, Any])),
        Column("file", Text),
        Column("parts", Integer, nullable=False),
        Column("created", Moment, nullable=False),
        Column("finished", Moment),
    )
    # `file` is an upload's id, or that of the task whose output it is.
    parts = Table(
        "parts",
        metadata,
        Column("file", Key, primary_key=True),
        Column("number", Integer, primary_key=True),
        Column("stored", Moment, nullable=False),
        Column("data", LargeBinary, nullable=False),
    )
    return TaskTables(tasks, parts)
