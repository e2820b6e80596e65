"""Checks the settings and each back end directly, for `stook doctor`."""

import logging
from contextlib import closing
from pathlib import Path

from stook.wiring.backends import backends_for
from stook_client.models.health import Diagnosis
from stook_records import StookError
from stook_runtime.bus import Bus
from stook_runtime.database import Database
from stook_runtime.http.health import diagnose
from stook_runtime.process.logs import configure_logs
from stook_runtime.service import Check
from stook_runtime.settings import read_settings


def examine_backends(hub: Path) -> list[Diagnosis]:
    configure_logs(logging.WARNING, "text")
    try:
        backends = backends_for(read_settings(), hub)
    except StookError as error:
        return [Diagnosis("settings", str(error))]
    checks = [
        Check("database", lambda: _ping(backends.database("harvester"))),
        Check("bus", lambda: _ping(backends.bus())),
        Check("index", lambda: backends.index().generations()),
    ]
    return [Diagnosis("settings", None), *map(diagnose, checks)]


def _ping(backend: Bus | Database) -> None:
    with closing(backend):
        backend.ping()
