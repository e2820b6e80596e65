"""The log and each group's place in it."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "messages",
        sa.Column("offset", sa.Integer, primary_key=True),
        sa.Column("topic", sa.Text, nullable=False),
        sa.Column("partition", sa.Integer, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("sent", sa.DateTime, nullable=False),
        sa.Column("value", sa.LargeBinary, nullable=False),
        sa.Index("messages_in_order", "topic", "partition", "offset"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "positions",
        sa.Column("group", sa.Text, primary_key=True),
        sa.Column("topic", sa.Text, primary_key=True),
        sa.Column("partition", sa.Integer, primary_key=True),
        sa.Column("handled", sa.Integer, nullable=False),
    )
