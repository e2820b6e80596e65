"""Defines the tables of the embedded bus."""

from sqlalchemy import JSON, Column, Index, Integer, LargeBinary, MetaData, Table, Text

from stook_runtime.database.columns import Moment

metadata = MetaData()

messages = Table(
    "messages",
    metadata,
    Column("offset", Integer, primary_key=True),
    Column("topic", Text, nullable=False),
    Column("partition", Integer, nullable=False),
    Column("key", Text, nullable=False),
    Column("sent", Moment, nullable=False),
    Column("value", LargeBinary, nullable=False),
    Column("headers", JSON(none_as_null=True)),
    Index("messages_in_order", "topic", "partition", "offset"),
    sqlite_autoincrement=True,  # An offset is never used again, even if its message was the last.
)

# The offset of the last message that a group handled in a partition.
positions = Table(
    "positions",
    metadata,
    Column("group", Text, primary_key=True),
    Column("topic", Text, primary_key=True),
    Column("partition", Integer, primary_key=True),
    Column("handled", Integer, nullable=False),
)
