"""Entries name the move that dated them, and carry the claims of rival sources."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0002"
down_revision = "0001"

_REPLACED = sa.text("until IS NOT NULL")
_CLAIM = "identifier, source, harvested_id, digest, size, sets, prefix, extras"
_RIVALS = """
FROM claims c WHERE c.feed = l.feed AND c.identifier = l.identifier AND c.source != l.source
"""
# Each of a feed's distinct datestamps becomes a move.
_MOVES = """
INSERT INTO moves (feed, number, datestamp)
SELECT feed, row_number() OVER (PARTITION BY feed ORDER BY datestamp), datestamp
FROM (SELECT DISTINCT feed, datestamp FROM ledger) AS times
"""
# A backup of some sources may name a rival whose claim it lacks.
_ENTRIES = f"""
INSERT INTO entries (feed, since, {_CLAIM}, prefixes, stamp, deleted, rivals, rival)
SELECT l.feed, 0, {_CLAIM}, prefixes, m.number, deleted,
    CASE WHEN rival IS NOT NULL THEN nullif((SELECT {{as_json}} {_RIVALS}), '[]') END,
    CASE WHEN rival IS NOT NULL THEN coalesce(
        (SELECT c.source {_RIVALS} AND c.source = l.rival), (SELECT min(c.source) {_RIVALS})
    ) END
FROM ledger l JOIN moves m ON m.feed = l.feed AND m.datestamp = l.datestamp
ORDER BY l.feed, l.identifier
"""
_AS_JSON = {
    "sqlite": f"json_group_array(json_array({_CLAIM}))",
    "postgresql": f"CAST(json_agg(json_build_array({_CLAIM})) AS text)",
}
_LAST_MOVE = "coalesce((SELECT max(number) FROM moves WHERE moves.feed = feeds.feed), 0)"


def upgrade() -> None:
    op.add_column("feeds", sa.Column("draft", sa.Integer, nullable=False, server_default="0"))
    op.add_column("feeds", sa.Column("prepared", sa.Text))
    op.create_table(
        "moves",
        sa.Column("feed", Key, nullable=False),
        sa.Column("number", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("datestamp", sa.BigInteger, nullable=False),
        sa.PrimaryKeyConstraint("feed", "number"),
    )
    op.create_table(
        "entries",
        sa.Column("feed", Key, nullable=False),
        sa.Column("identifier", Key, nullable=False),
        sa.Column("since", sa.Integer, autoincrement=False, nullable=False),
        sa.Column("until", sa.Integer),
        sa.Column("source", Key, nullable=False),
        sa.Column("harvested_id", sa.Text, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("sets", sa.Text, nullable=False),
        sa.Column("prefix", sa.Text, nullable=False),
        sa.Column("extras", sa.Text, nullable=False),
        sa.Column("prefixes", sa.Text, nullable=False),
        sa.Column("stamp", sa.Integer, nullable=False),
        sa.Column("deleted", sa.Boolean, nullable=False),
        sa.Column("rivals", sa.Text),
        sa.Column("rival", Key),
        sa.PrimaryKeyConstraint("feed", "identifier", "since"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "entries_replaced",
        "entries",
        ["feed", "identifier", "until"],
        sqlite_where=_REPLACED,
        postgresql_where=_REPLACED,
    )
    op.execute(_MOVES)
    op.create_index("moves_by_time", "moves", ["feed", "datestamp"])
    op.execute(_ENTRIES.format(as_json=_AS_JSON[op.get_bind().dialect.name]))
    op.drop_index("moves_by_time")
    op.execute(f"UPDATE feeds SET version = {_LAST_MOVE}, draft = {_LAST_MOVE}")
    op.drop_table("claims")
    op.drop_table("ledger")
