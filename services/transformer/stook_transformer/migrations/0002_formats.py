"""Adds the table of extra formats."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "formats",
        sa.Column("run", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("last", Key, nullable=False),
        sa.Column("packed", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("run", "sequence"),
    )
    op.create_index("formats_by_id", "formats", ["run", "last"])
