"""Stores and lists the indexer's own losses, and the failures that the guard asks about."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from sqlalchemy import Connection, Row, select

from stook_client.models.paging import Page
from stook_index.values import Generation
from stook_indexer.tables import losses
from stook_records import Loss
from stook_runtime.database import Database, upsert
from stook_runtime.http.paging import Window, page_of_rows


def keep(connection: Connection, run: str, lost: Iterable[Loss]) -> None:
    rows = {
        (each.id, each.step): {"run": run, **asdict(each)}
        for each in lost
        if each.step == "index" or each.fate == "failed"
    }
    upsert(connection, losses, list(rows.values()))


def losses_of(database: Database, generation: Generation, **only: str) -> Iterator[Loss]:
    """Yield a generation's losses in order of id, one for each id."""
    query = select(losses).filter_by(run=generation.run, **only)
    query = query.order_by(losses.c.id, losses.c.step).limit(1000)
    last = ""
    while True:
        with database.read() as connection:
            rows = connection.execute(query.where(losses.c.id > last)).all()
        if not rows:
            return
        yield from {row.id: _loss(row) for row in rows}.values()
        last = rows[-1].id


def own_losses(database: Database, run: str, window: Window, **only: str | None) -> Page[Loss]:
    query = select(losses).filter_by(run=run, step="index", **{k: v for k, v in only.items() if v})
    with database.read() as connection:
        return page_of_rows(connection, query, [losses.c.id], window, _loss)


def _loss(row: Row[*tuple[Any, ...]]) -> Loss:
    return Loss(row.id, row.fate, row.step, row.cause, row.reason)
