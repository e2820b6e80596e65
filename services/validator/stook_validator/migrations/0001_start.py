"""Losses, findings and field counts."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "batches",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("records", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("run", "gate", "sequence"),
    )
    op.create_table(
        "documents",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("last", Key, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("run", "gate", "sequence"),
    )
    op.create_index("documents_by_id", "documents", ["run", "gate", "last"])
    op.create_table(
        "fields",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("field", Key, nullable=False),
        sa.Column("records", sa.Integer, nullable=False),
        sa.Column("occurrences", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("run", "gate", "sequence", "field"),
    )
    op.create_table(
        "findings",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("file", sa.Text, nullable=False),
        sa.Column("rule", sa.Text, nullable=False),
        sa.Column("diagnostic", sa.Text),
        sa.Column("severity", sa.Text, nullable=False),
        sa.Column("message", sa.Text, nullable=False),
        sa.Column("location", sa.Text, nullable=False),
        sa.Column("line", sa.Integer),
        sa.PrimaryKeyConstraint("run", "gate", "sequence", "position"),
    )
    op.create_table(
        "inspections",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("last", Key, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("run", "gate", "sequence"),
    )
    op.create_index("inspections_by_id", "inspections", ["run", "gate", "last"])
    op.create_table(
        "losses",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("fate", Key, nullable=False),
        sa.Column("step", Key, nullable=False),
        sa.Column("cause", Key, nullable=False),
        sa.Column("reason", Key, nullable=False),
        sa.PrimaryKeyConstraint("run", "gate", "sequence", "position"),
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
        "repairs",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("fix", sa.Text, nullable=False),
        sa.Column("reasons", sa.Text, nullable=False),
        sa.Column("changes", sa.LargeBinary, nullable=False),
        sa.Column("original", sa.LargeBinary),
        sa.PrimaryKeyConstraint("run", "gate", "sequence", "position"),
    )
    op.create_table(
        "repeats",
        sa.Column("run", Key, nullable=False),
        sa.Column("same_as", Key, nullable=False),
        sa.PrimaryKeyConstraint("run"),
    )
    op.create_table(
        "stopped", sa.Column("run", Key, nullable=False), sa.PrimaryKeyConstraint("run")
    )
    op.create_table(
        "tallies",
        sa.Column("run", Key, nullable=False),
        sa.Column("gate", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("file", Key, nullable=False),
        sa.Column("rule", Key, nullable=False),
        sa.Column("severity", Key, nullable=False),
        sa.Column("findings", sa.Integer, nullable=False),
        sa.Column("records", sa.Integer, nullable=False),
        sa.Column("example", Key, nullable=False),
        sa.PrimaryKeyConstraint("run", "gate", "sequence", "position"),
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
