"""Reads and writes how far each generation has come."""

from dataclasses import dataclass

from sqlalchemy import Connection, bindparam, select

from stook_indexer.tables import GenerationStatus, generations
from stook_records import Counts, Run
from stook_runtime.database import upsert

_ROW = select(generations).filter_by(run=bindparam("run"))


@dataclass(frozen=True, slots=True)
class GenerationState:
    """`is_copy` says that Stook 0.1.0 began it as a copy of an earlier generation.

    `batches` is 0 until the end marker has come, and `counts` is empty until it is sealed.
    """

    status: GenerationStatus
    published: bool
    auto_promotes: bool
    is_copy: bool
    batches: int
    counts: Counts


def read_state(connection: Connection, run: Run) -> GenerationState | None:
    if not (row := connection.execute(_ROW, {"run": run.id}).first()):
        return None
    return GenerationState(
        GenerationStatus(row.status),
        row.published,
        row.promotion is not None,
        row.base is not None,
        row.batches or 0,
        row.counts or Counts(),
    )


def write_state(
    connection: Connection, run: Run, status: GenerationStatus, published: bool
) -> None:
    row = {
        "run": run.id,
        "source": run.source,
        "started": run.started,
        "organization": run.organization,
        "trial": run.trial,
        "analysis": run.analysis,
        "status": status,
        "published": published,
    }
    upsert(connection, generations, [row])
