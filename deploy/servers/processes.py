"""Runs programs: to their end, or in the background under a recorded identity."""

import os
import pwd
import signal
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from servers.errors import StackError

_STOP_SECONDS = 30


@dataclass(frozen=True)
class Command:
    arguments: list[str]
    account: pwd.struct_passwd | None = None

    def run(self, folder: Path, *, stdin: str = "") -> None:
        """Run to the end, showing the output only on failure."""
        process = self.open(folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        output, _ = process.communicate(stdin)
        if process.returncode:
            raise StackError(f"{self.arguments[0]} failed:\n{last_lines(output)}")

    def open(
        self, folder: Path, *, stdin: int, stdout: int, detached: bool = False
    ) -> subprocess.Popen[str]:
        return subprocess.Popen(
            self.arguments,
            cwd=folder,
            stdin=stdin,
            stdout=stdout,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=detached,
            user=self.account.pw_uid if self.account else None,
            group=self.account.pw_gid if self.account else None,
            extra_groups=[] if self.account else None,
        )


@dataclass(frozen=True)
class Daemon:
    """A process that outlives the command that started it."""

    pid_file: Path
    log_file: Path

    def spawn(self, command: Command, folder: Path) -> None:
        with self.log_file.open("a") as log:
            process = command.open(
                folder, stdin=subprocess.DEVNULL, stdout=log.fileno(), detached=True
            )
        self.pid_file.write_text(f"{process.pid}\n{_birth(process.pid)}\n")

    def pid(self) -> int | None:
        """The recorded pid, unless that process has ended or the number now names another."""
        try:
            pid, birth = self.pid_file.read_text().split()
        except FileNotFoundError:
            return None
        return int(pid) if _birth(int(pid)) == birth else None

    def stop(self, polite_signal: signal.Signals) -> None:
        if not (self._ends_on(polite_signal) or self._ends_on(signal.SIGKILL)):
            raise StackError(f"The process in {self.pid_file} survived SIGKILL.")
        self.pid_file.unlink(missing_ok=True)

    def _ends_on(self, number: signal.Signals) -> bool:
        if pid := self.pid():
            with suppress(ProcessLookupError):
                os.kill(pid, number)
        deadline = time.monotonic() + _STOP_SECONDS
        while self.pid() and time.monotonic() < deadline:
            time.sleep(0.05)
        return self.pid() is None


def last_lines(output: str) -> str:
    return "\n".join(output.splitlines()[-25:])


def _birth(pid: int) -> str | None:
    """The boot and clock tick at which a live process began, which a reused pid cannot share."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except (FileNotFoundError, ProcessLookupError):
        return None
    status, threads, tick = fields[0], fields[17], fields[19]
    # A dying JVM shows as a zombie while its other threads still hold the ports.
    if status == "Z" and int(threads) <= 1:
        return None
    boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    return f"{boot}/{tick}"
