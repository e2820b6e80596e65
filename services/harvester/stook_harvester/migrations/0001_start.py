"""Runs, their progress and warnings, and stored harvests."""

import sqlalchemy as sa
from alembic import op

from stook_runtime.database.columns import Key

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "alerts",
        sa.Column("id", Key, nullable=False),
        sa.Column("channel", Key, nullable=False),
        sa.Column("alert", sa.Text, nullable=False),
        sa.Column("due", sa.DateTime),
        sa.Column("tries", sa.Integer, nullable=False),
        sa.Column("error", sa.Text),
        sa.PrimaryKeyConstraint("id", "channel"),
    )
    op.create_table(
        "alterations",
        sa.Column("id", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("new_name", Key),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("step", sa.Text, nullable=False),
        sa.Column("refusal", sa.Text),
        sa.Column("trouble", sa.Text),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "dead_letters",
        sa.Column("id", Key, nullable=False),
        sa.Column("service", sa.Text, nullable=False),
        sa.Column("topic", sa.Text, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("closed", sa.DateTime),
        sa.Column("event", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "harvests",
        sa.Column("id", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("run", Key, nullable=False),
        sa.Column("scope", sa.Text, nullable=False),
        sa.Column("whole", sa.Boolean, nullable=False),
        sa.Column("digest", sa.Text),
        sa.Column("writer", sa.Text),
        sa.Column("bookmark", sa.Text),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("part_start", sa.BigInteger, nullable=False),
        sa.Column("notices", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "notes",
        sa.Column("run", Key, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("run", "id"),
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
        "progress",
        sa.Column("run", Key, nullable=False),
        sa.Column("sequence", sa.Integer, nullable=False),
        sa.Column("stage", sa.Integer, nullable=False),
        sa.Column("duplicates", sa.Integer, nullable=False),
        sa.Column("rejected", sa.Integer, nullable=False),
        sa.Column("failed", sa.Integer, nullable=False),
        sa.Column("passed", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("run", "sequence"),
    )
    op.create_table(
        "runs",
        sa.Column("id", Key, nullable=False),
        sa.Column("source", Key, nullable=False),
        sa.Column("rank", Key, nullable=False),
        sa.Column("running", Key),
        sa.Column("plan", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("error", sa.Text),
        sa.Column("finished", sa.DateTime),
        sa.Column("fetched", sa.Integer, nullable=False),
        sa.Column("waiting", sa.Text),
        sa.Column("since", sa.Text),
        sa.Column("due", sa.DateTime),
        sa.Column("harvest", Key),
        sa.Column("deleted", sa.Integer, nullable=False),
        sa.Column("sent", sa.Boolean, nullable=False),
        sa.Column("same_as", Key),
        sa.Column("counts", sa.Text),
        sa.Column("promotion", sa.Text),
        sa.Column("unlisted", sa.Boolean, nullable=False),
        sa.Column("expired", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("running"),
    )
    op.create_index("runs_of_source", "runs", ["source", "rank"])
    op.create_index("runs_when_due", "runs", ["source", "due"], unique=True)
    op.create_table(
        "schedules",
        sa.Column("source", Key, nullable=False),
        sa.Column("schedule", sa.Text, nullable=False),
        sa.Column("due", sa.DateTime, nullable=False),
        sa.Column("error", sa.Text),
        sa.PrimaryKeyConstraint("source"),
    )
    op.create_table(
        "sightings",
        sa.Column("harvest", Key, nullable=False),
        sa.Column("id", Key, nullable=False),
        sa.Column("position", sa.BigInteger, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("origin", sa.Text),
        sa.Column("digest", sa.Text),
        sa.Column("size", sa.Integer, nullable=False),
        sa.Column("cause", sa.Text),
        sa.Column("reason", sa.Text),
        sa.Column("xml", sa.LargeBinary),
        sa.PrimaryKeyConstraint("harvest", "id", "position"),
    )
    op.create_index(
        "sightings_gone",
        "sightings",
        ["harvest", "id", "position", "kind"],
        sqlite_where=sa.text("kind IN ('deleted', 'excluded')"),
        postgresql_where=sa.text("kind IN ('deleted', 'excluded')"),
    )
    op.create_index("sightings_in_order", "sightings", ["harvest", "position"])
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
        "warnings",
        sa.Column("run", Key, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("record", sa.Text),
        sa.Column("message", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("run", "position"),
    )
