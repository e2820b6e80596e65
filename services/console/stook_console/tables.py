"""The console's datastore."""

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
