"""The outputs of stylesheets."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "outputs",
        sa.Column("run", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("last", Key, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("run", "sequence"),
    )
    op.create_index("outputs_by_id", "outputs", ["run", "last"])
    op.create_table(
        "parts",
        sa.Column("file", Key, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("stored", sa.DateTime, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("file", "number"),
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
