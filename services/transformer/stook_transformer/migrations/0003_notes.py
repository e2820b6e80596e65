"""Adds the table of what crosswalks noticed."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "notes",
        sa.Column("run", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("key", Key, nullable=False),
        sa.Column("kind", Key, nullable=False),
        sa.Column("file", Key, nullable=False),
        sa.Column("line", sa.Integer),
        sa.Column("field", Key, nullable=False),
        sa.Column("value", Key, nullable=False),
        sa.Column("records", sa.Integer, nullable=False),
        sa.Column("example", Key, nullable=False),
        sa.PrimaryKeyConstraint("run", "sequence", "key"),
    )
