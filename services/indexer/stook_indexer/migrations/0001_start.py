"""Generations, and where environments point."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "alterations",
        sa.Column("id", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("new_name", Key),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("refusal", sa.Text),
        sa.Column("tidied", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "batches",
        sa.Column("run", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("counts", sa.Text, nullable=False),
        sa.Column("fields", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("run", "sequence"),
    )
    op.create_table(
        "changes",
        sa.Column("source", Key, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("run", Key, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("source", "id", "run"),
    )
    op.create_table(
        "distinct_values",
        sa.Column("generations", Key, nullable=False),
        sa.Column("counts", sa.Text, nullable=False),
        sa.Column("made", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("generations"),
    )
    op.create_table(
        "generations",
        sa.Column("run", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("organization", sa.Text, nullable=False),
        sa.Column("trial", sa.Boolean, nullable=False),
        sa.Column("analysis", sa.Boolean, nullable=False),
        sa.Column("started", sa.DateTime, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("published", sa.Boolean, nullable=False),
        sa.Column("promotion", sa.Text),
        sa.Column("base", Key),
        sa.Column("batches", sa.Integer),
        sa.Column("counts", sa.Text),
        sa.Column("fields", sa.Text),
        sa.PrimaryKeyConstraint("run"),
    )
    op.create_index("generations_of_source", "generations", ["source", "started"])
    op.create_table(
        "history",
        sa.Column("number", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("move", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("number"),
    )
    op.create_table(
        "losses",
        sa.Column("run", Key, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("step", Key, nullable=False),
        sa.Column("fate", sa.Text, nullable=False),
        sa.Column("cause", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("fields", sa.Text),
        sa.PrimaryKeyConstraint("run", "id", "step"),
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
        "pointers",
        sa.Column("environment", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("run", Key),
        sa.Column("moved", sa.DateTime, nullable=False),
        sa.Column("earlier", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("environment", "source"),
    )
    op.create_table(
        "repeats",
        sa.Column("run", Key, nullable=False),
        sa.Column("same_as", Key, nullable=False),
        sa.PrimaryKeyConstraint("run"),
    )
    op.create_table(
        "shapes",
        sa.Column("run", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("last", Key, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("run", "sequence"),
    )
    op.create_index("shapes_by_id", "shapes", ["run", "last"])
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
