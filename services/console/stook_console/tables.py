"""Defines the tables of the console's datastore."""

from sqlalchemy import Column, MetaData, Table, Text

from stook_runtime.database.columns import Key, Moment

metadata = MetaData()

tokens = Table(
    "tokens",
    metadata,
    Column("id", Key, primary_key=True),
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("issued", Moment, nullable=False),
    Column("revoked", Moment),
)

users = Table(
    "users",
    metadata,
    Column("name", Key, primary_key=True),
    Column("role", Text, nullable=False),
    Column("password", Text, nullable=False),  # An Argon2 hash.
    Column("created", Moment, nullable=False),
)

sessions = Table(
    "sessions",
    metadata,
    Column("digest", Key, primary_key=True),
    Column("user", Key, nullable=False),
    Column("expires", Moment, nullable=False),
)

# Recent tries at whatever is throttled. `key` is a hash, so no address or mistyped name is kept.
attempts = Table(
    "attempts",
    metadata,
    Column("key", Key, primary_key=True),
    Column("id", Key, primary_key=True),
    Column("expires", Moment, nullable=False),
)
