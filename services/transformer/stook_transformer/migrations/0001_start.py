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
        sa.Column("id", Key, nullable=False),
        sa.Column("xml", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("run", "id"),
    )
    op.create_table(
        "stopped", sa.Column("run", Key, nullable=False), sa.PrimaryKeyConstraint("run")
    )
