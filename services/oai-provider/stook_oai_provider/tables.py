"""Defines the tables of the OAI provider: feeds, claims, ledgers and visits."""

from typing import Any

from sqlalchemy import BigInteger, Boolean, Column, Index, Integer, MetaData, Table, Text

from stook_oai_provider.ledger.entries import Contents
from stook_records import HubDescribed
from stook_runtime.database.columns import Key, Moment, SanitizedText, Typed
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()

# One row: the latest that the harvester said of hub.toml.
hub = Table(
    "hub",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("description", Typed(HubDescribed), nullable=False),
)

# `moving` is the durable record that a ledger is being changed. `version` rises with each change.
feeds = Table(
    "feeds",
    metadata,
    Column("feed", Key, primary_key=True),
    Column("version", Integer, nullable=False),
    Column("moving", Boolean, nullable=False),
    Column("created", Moment, nullable=False),
    Column("contents", Typed(Contents), nullable=False),
)


def _claim_columns() -> list[Column[Any]]:
    return [
        Column("harvested_id", Text, nullable=False),
        Column("digest", Text, nullable=False),
        Column("size", Integer, nullable=False),
        Column("sets", Text, nullable=False),
        Column("prefix", Text, nullable=False),
        Column("extras", Text, nullable=False),
    ]


# Every record behind the alias. Two sources may claim one identifier; the ledger picks one.
claims = Table(
    "claims",
    metadata,
    Column("feed", Key, primary_key=True),
    Column("identifier", Key, primary_key=True),
    Column("source", Key, primary_key=True),
    *_claim_columns(),
    Index("claims_of_source", "feed", "source", "identifier"),
)

ledger = Table(
    "ledger",
    metadata,
    Column("feed", Key, primary_key=True),
    Column("identifier", Key, primary_key=True),
    Column("source", Key, nullable=False),
    *_claim_columns(),
    Column("prefixes", Text, nullable=False),
    Column("datestamp", BigInteger, nullable=False),
    Column("deleted", Boolean, nullable=False),
    Column("rival", Key),
)

# Each list that a harvester began. Its id starts with the time, and travels in its tokens.
visits = Table(
    "visits",
    metadata,
    Column("id", Key, primary_key=True),
    Column("feed", Key, nullable=False),
    Column("address", SanitizedText, nullable=False),
    Column("agent", SanitizedText, nullable=False),
    Column("request", SanitizedText, nullable=False),
    Column("started", Moment, nullable=False),
    Column("latest", Moment, nullable=False),
    Column("records", Integer, nullable=False),
    Column("complete", Boolean, nullable=False),
)

TASKS = task_tables(metadata)
