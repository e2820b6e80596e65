"""Opens a hub again and again, and is killed before each kind of write that this makes.

`python -m tests.support.migration_kills HUB` prints the statement that each kill came before. It
ends when the hub has opened, and has answered, without a write of a new kind.
"""

import os
import re
import signal
import sqlite3
import sys
import tempfile
import threading
from importlib import import_module
from pathlib import Path

from sqlalchemy import Engine, event

from stook.commands import SERVICES
from tests.support.raw_api import connect

_WRITE = re.compile(r"\s*(CREATE|ALTER|DROP|INSERT|UPDATE|DELETE|COPY|COMMIT|VACUUM)\b[\w\s\".]*")


def _kill_at_a_new_write(struck):
    """A write is new if no kill has yet come between it and the write before it."""
    earlier, last = set(struck.read_text().splitlines()), threading.local()

    def see(statement):
        if not (write := _WRITE.match(statement)):
            return
        before, last.write = getattr(last, "write", ""), " ".join(write[0].split())
        if before not in (last.write, "COMMIT", "") and (
            (point := f"{last.write}, after {before}") not in earlier
        ):
            with struck.open("a") as file:
                print(point, file=file)
            os.kill(os.getpid(), signal.SIGKILL)

    def traced(*arguments, connect=sqlite3.connect, **options):
        connection = connect(*arguments, **options)
        connection.set_trace_callback(see)
        return connection

    sqlite3.connect = sqlite3.dbapi2.connect = traced
    if "STOOK_DATABASE" in os.environ:
        event.listen(Engine, "before_cursor_execute", lambda _, __, text, *___: see(text))
        event.listen(Engine, "commit", lambda _: see("COMMIT"))


def _open(hub):
    with connect(hub) as api:
        list(api.each("harvester", "sources"))
        for environment in ("dev", "prod"):
            api.get("indexer", "search", environment=environment, facet="dc_subject")
            api.get("oai-provider", "feeds", environment)


def main(hub, struck):
    # A forked process has these already, and so opens the hub in a fraction of the time.
    services = [f"stook_{name.replace('-', '_')}.service" for name in SERVICES]
    for module in ("alembic.command", "stook.wiring.program", *services):
        import_module(module)
    while child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status != -signal.SIGKILL:
            print(struck.read_text(), end="")
            return status
    _kill_at_a_new_write(struck)
    _open(hub)
    return os._exit(0)  # The parent removes the file of kills.


if __name__ == "__main__":
    with tempfile.NamedTemporaryFile() as kills:
        sys.exit(main(Path(sys.argv[1]), Path(kills.name)))
