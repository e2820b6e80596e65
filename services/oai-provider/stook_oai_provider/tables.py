"""Defines the tables of the OAI provider: feeds, their moves and entries, and visits."""

from sqlalchemy import BigInteger, Boolean, Column, Integer, MetaData, Table, Text, text

from stook_oai_provider.ledger.entries import Claim, Contents
from stook_records import HubDescribed
from stook_runtime.database.columns import Key, Moment, SanitizedText, Typed
from stook_runtime.database.partial_index import partial_index
from stook_runtime.tasks.tables import task_tables

metadata = MetaData()

# One row: the latest that the harvester said of hub.toml.
hub = Table(
    "hub",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("description", Typed(HubDescribed), nullable=False),
)

# Moves are numbered within a feed. `version` is the move that is served, and `draft` the last that
# was begun. `prepared` is that draft's contents, once all its entries are written. `moving` is the
# durable record that the feed is being switched to it.
feeds = Table(
    "feeds",
    metadata,
    Column("feed", Key, primary_key=True),
    Column("version", Integer, nullable=False),
    Column("moving", Boolean, nullable=False),
    Column("created", Moment, nullable=False),
    Column("contents", Typed(Contents), nullable=False),
    Column("draft", Integer, nullable=False, server_default="0"),
    Column("prepared", Typed(Contents)),
)

# When a feed was switched to each move, in seconds since 1970.
moves = Table(
    "moves",
    metadata,
    Column("feed", Key, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("datestamp", BigInteger, nullable=False),
)

# A row is an identifier's entry from the move `since` until just before the move `until`.
# `rival` is the source of the first of its `rivals`.
entries = Table(
    "entries",
    metadata,
    Column("feed", Key, primary_key=True),
    Column("identifier", Key, primary_key=True),
    Column("since", Integer, primary_key=True, autoincrement=False),
    Column("until", Integer),
    Column("source", Key, nullable=False),
    Column("harvested_id", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("size", Integer, nullable=False),
    Column("sets", Text, nullable=False),
    Column("prefix", Text, nullable=False),
    Column("extras", Text, nullable=False),
    Column("prefixes", Text, nullable=False),
    Column("stamp", Integer, nullable=False),
    Column("deleted", Boolean, nullable=False),
    Column("rivals", Typed(tuple[Claim, ...])),
    Column("rival", Key),
    partial_index(
        "entries_replaced", "feed", "identifier", "until", where=text("until IS NOT NULL")
    ),
    sqlite_with_rowid=False,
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
