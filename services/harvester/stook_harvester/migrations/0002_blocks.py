"""Moves each sighting's XML, still compressed, to a block of its own, and gives runs a size."""

from collections import Counter

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0002"
down_revision = "0001"

_GONE = sa.text("kind IN ('deleted', 'excluded')")
_KEPT = "harvest, id, position, kind, origin, digest, size, cause, reason"


def upgrade() -> None:
    op.add_column("runs", sa.Column("size", sa.Integer))
    op.add_column("harvests", sa.Column("block_group", Key))
    op.execute(
        "UPDATE harvests SET block_group = "
        "(SELECT min(id) FROM harvests AS other WHERE other.source = harvests.source)"
    )
    with op.batch_alter_table("harvests") as harvests:
        harvests.alter_column("block_group", nullable=False)
    op.create_table(
        "blocks",
        sa.Column("block_group", Key, nullable=False),
        sa.Column("number", sa.BigInteger, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("block_group", "number"),
    )
    # A new table, since PostgreSQL does not give back the space of a dropped column.
    op.create_table(
        "new_sightings",
        sa.Column("harvest", Key, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("origin", sa.Text),
        sa.Column("digest", sa.Text),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("cause", sa.Text),
        sa.Column("reason", sa.Text),
        sa.Column("block", sa.BigInteger),
        sa.Column("start", sa.Integer),
        sa.PrimaryKeyConstraint("harvest", "id", "position", name="sightings_by_id"),
        sqlite_with_rowid=False,
    )
    _copy_sightings(op.get_bind())
    op.drop_table("sightings")
    op.rename_table("new_sightings", "sightings")
    op.create_index(
        "sightings_gone",
        "sightings",
        ["harvest", "id", "position", "kind"],
        sqlite_where=_GONE,
        postgresql_where=_GONE,
    )


def _copy_sightings(connection: sa.Connection) -> None:
    """A block's number is its sighting's position, after the numbers of the source's others."""
    ours = "FROM sightings WHERE harvest = :harvest"
    to_blocks = sa.text(
        "INSERT INTO blocks (block_group, number, size, data) "
        f"SELECT :block_group, position + :taken, size, xml {ours} AND xml IS NOT NULL"
    )
    to_sightings = sa.text(
        f"INSERT INTO new_sightings ({_KEPT}, block, start) SELECT {_KEPT}, "
        "CASE WHEN xml IS NOT NULL THEN position + :taken END, "
        f"CASE WHEN xml IS NOT NULL THEN 0 END {ours}"
    )
    taken: Counter[str] = Counter()
    for harvest, group in connection.execute(sa.text("SELECT id, block_group FROM harvests")).all():
        values = {"harvest": harvest, "block_group": group, "taken": taken[group]}
        connection.execute(to_blocks, values)
        connection.execute(to_sightings, values)
        taken[group] += connection.scalar(sa.text(f"SELECT max(position) {ours}"), values) or 0
