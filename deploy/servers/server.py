"""Defines what the three servers share: set up once, start, wait for an answer, and stop."""

import shutil
import signal
import sys
import time
from abc import ABC, abstractmethod
from pathlib import Path
from typing import ClassVar

from servers.errors import StackError
from servers.processes import Command, Daemon, last_lines
from servers.state import State, is_free

FILES = Path(__file__).resolve().parent / "files"

_START_SECONDS = 180


def progress(message: str) -> None:
    # One write, so that the lines of servers starting side by side do not mix.
    sys.stderr.write(f"{message}\n")


class Server(ABC):
    name: ClassVar[str]
    stop_signal: ClassVar[signal.Signals] = signal.SIGTERM
    # Files that mark a server as running, and so must go before it starts again.
    leftovers: ClassVar[tuple[str, ...]] = ()

    def __init__(self, stack: Path, state: State) -> None:
        self.state = state
        self.folder = stack / self.name
        self._prepared = stack / f"{self.name}.prepared"
        self._daemon = Daemon(stack / f"{self.name}.pid", stack / f"{self.name}.log")

    @abstractmethod
    def setting(self) -> str:
        """The NAME=value line that points Stook at this server."""

    @abstractmethod
    def ports(self) -> list[int]:
        """Every port that the server listens on."""

    @abstractmethod
    def prepare(self) -> None:
        """Fill the empty folder with what the first start needs."""

    @abstractmethod
    def command(self) -> Command:
        """Runs the server in the foreground."""

    @abstractmethod
    def answers(self) -> bool:
        """Whether a real request succeeds. An OSError counts as no."""

    def start(self) -> None:
        """Return once the server answers, starting it unless it is running."""
        began = time.monotonic()
        if self._daemon.pid() is None:
            self._launch()
        self._await_answer()
        progress(f"{self.name}: ready after {time.monotonic() - began:.1f} s")

    def stop(self) -> None:
        """Return once the process is gone. Its data stays."""
        self._daemon.stop(self.stop_signal)
        progress(f"{self.name}: stopped")

    def _launch(self) -> None:
        progress(f"{self.name}: starting")
        command = self.command()
        self._require_ports()
        self._prepare_once()
        for name in self.leftovers:
            (self.folder / name).unlink(missing_ok=True)
        self._daemon.spawn(command, self.folder)

    def _prepare_once(self) -> None:
        if self._prepared.exists():
            return
        # An interrupted first start leaves half a setup behind.
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir()
        self.prepare()
        self._prepared.touch()

    def _require_ports(self) -> None:
        for port in self.ports():
            if not is_free(port):
                raise StackError(
                    f"{self.name}: another program has port {port}. End that program, or run "
                    "`deploy/stack down` to start afresh on new ports."
                )

    def _await_answer(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not self._answers_now():
            if self._daemon.pid() is None:
                raise self._failure("ended while starting")
            if time.monotonic() > deadline:
                raise self._failure(f"did not answer within {_START_SECONDS} s")
            time.sleep(0.1)

    def _answers_now(self) -> bool:
        try:
            return self.answers()
        except OSError:
            return False

    def _failure(self, what: str) -> StackError:
        log = self._daemon.log_file
        ending = last_lines(log.read_text(errors="replace"))
        return StackError(f"{self.name} {what}. The end of {log}:\n{ending}")
