"""Stores alerts until each channel has accepted them, so that no crash or outage loses one."""

import time
from collections.abc import Callable
from datetime import timedelta

import structlog
from sqlalchemy import Connection, insert, select, update

from stook_client.models.harvester.undelivered import Undelivered
from stook_harvester.alerts.channels import mail, post
from stook_harvester.hub import Hub
from stook_harvester.models.alert import Alert
from stook_harvester.tables import alerts
from stook_records import StookError, Topic
from stook_runtime.service import Context

_CHANNELS = ("webhook", "email")
_TRIES = 16  # Waits double from two seconds, so the last try comes after some 18 hours.
_CATCH_UP_SECONDS = 10
_WAITING = select(alerts.c.id).where(alerts.c.due.is_not(None)).limit(1)

log = structlog.get_logger()


def enqueue(connection: Connection, alert: Alert) -> None:
    if not connection.execute(select(alerts.c.id).filter_by(id=alert.id)).first():
        row = {"id": alert.id, "alert": alert, "due": alert.at, "tries": 0}
        connection.execute(insert(alerts), [row | {"channel": each} for each in _CHANNELS])


class Outbox:
    def __init__(self, context: Context, hub: Hub) -> None:
        self._context = context
        self._database = context.database
        self._hub = hub

    def deliver(self) -> None:
        with self._database.read() as connection:
            if not connection.scalar(_WAITING):
                return
        due = select(alerts).where(alerts.c.due <= self._database.now()).order_by(alerts.c.due)
        with self._database.lock("alerts"):
            with self._database.read() as connection:
                rows = connection.execute(due).all()
            for row in rows:
                self._try(row.alert, row.channel, row.tries + 1)

    def flush(self) -> list[Undelivered]:
        if self._senders():
            deadline = time.monotonic() + _CATCH_UP_SECONDS
            lag = self._context.bus.lag
            while lag("harvester.runs", Topic.RUNS) and time.monotonic() < deadline:
                time.sleep(0.1)
            self.deliver()
        return self._undelivered()

    def check(self) -> None:
        if self._hub.config().alerts.email and not self._context.settings.smtp:
            raise StookError("hub.toml asks for alerts by email, but STOOK_SMTP is not set.")
        if waiting := self._undelivered():
            raise StookError(f"Alerts wait: {len(waiting):,}. {waiting[-1].error}")

    def _undelivered(self) -> list[Undelivered]:
        query = select(alerts).where(alerts.c.due.is_not(None), alerts.c.error.is_not(None))
        with self._database.read() as connection:
            rows = connection.execute(query.order_by(alerts.c.due))
            return [Undelivered(row.channel, row.alert.source, row.error) for row in rows]

    def _senders(self) -> dict[str, Callable[[Alert], None]]:
        hub, server = self._hub.config(), self._context.settings.smtp.get_secret_value()
        senders: dict[str, Callable[[Alert], None]] = {}
        if hub.alerts.webhook or hub.alerts.webhook_env:
            senders["webhook"] = lambda alert: post(alert, hub)
        if hub.alerts.email:
            senders["email"] = lambda alert: mail(alert, hub, server)
        return senders

    def _try(self, alert: Alert, channel: str, tries: int) -> None:
        due = problem = None
        if send := self._senders().get(channel):
            try:
                send(alert)
            except StookError as error:
                problem = str(error)
                log.warning("An alert was not sent", channel=channel, reason=problem, tries=tries)
                due = self._database.now() + timedelta(seconds=2**tries) if tries < _TRIES else None
        ours = update(alerts).filter_by(id=alert.id, channel=channel)
        with self._database.write() as connection:
            connection.execute(ours.values(due=due, tries=tries, error=problem))
