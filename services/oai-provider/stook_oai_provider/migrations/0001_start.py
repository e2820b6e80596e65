"""Feeds and their ledgers."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "claims",
        sa.Column("feed", Key, nullable=False),
        sa.Column("identifier", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("harvested_id", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("sets", sa.Text, nullable=False),
        sa.Column("prefix", sa.Text, nullable=False),
        sa.Column("extras", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("feed", "identifier", "source"),
    )
    op.create_index("claims_of_source", "claims", ["feed", "source", "identifier"])
    op.create_table(
        "feeds",
        sa.Column("feed", Key, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("moving", sa.Boolean, nullable=False),
        sa.Column("created", sa.DateTime, nullable=False),
        sa.Column("contents", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("feed"),
    )
    op.create_table(
        "hub",
        sa.Column("id", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("description", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "ledger",
        sa.Column("feed", Key, nullable=False),
        sa.Column("identifier", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("harvested_id", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("sets", sa.Text, nullable=False),
        sa.Column("prefix", sa.Text, nullable=False),
        sa.Column("extras", sa.Text, nullable=False),
        sa.Column("prefixes", sa.Text, nullable=False),
        sa.Column("datestamp", sa.BigInteger, nullable=False),
        sa.Column("deleted", sa.Boolean, nullable=False),
        sa.Column("rival", Key),
        sa.PrimaryKeyConstraint("feed", "identifier"),
    )
    op.create_table(
        "parts",
        sa.Column("file", Key, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("stored", sa.DateTime, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("file", "number"),
    )
    op.create_table(
        "tasks",
        sa.Column("id", Key, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("request", sa.Text, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("done", sa.BigInteger, nullable=False),
        sa.Column("total", sa.BigInteger),
        sa.Column("error", sa.Text),
        sa.Column("result", sa.Text),
        sa.Column("file", sa.Text),
        sa.Column("parts", sa.Integer, nullable=False),
        sa.Column("created", sa.DateTime, nullable=False),
        sa.Column("finished", sa.DateTime),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "visits",
        sa.Column("id", Key, nullable=False),
        sa.Column("feed", Key, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("agent", sa.Text, nullable=False),
        sa.Column("request", sa.Text, nullable=False),
        sa.Column("started", sa.DateTime, nullable=False),
        sa.Column("latest", sa.DateTime, nullable=False),
        sa.Column("records", sa.Integer, nullable=False),
        sa.Column("complete", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
