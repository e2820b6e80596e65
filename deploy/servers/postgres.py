"""Runs PostgreSQL from the system's package, as a private cluster."""

import os
import pwd
import shutil
import signal
import subprocess
from pathlib import Path

from servers.errors import StackError
from servers.processes import Command
from servers.server import Server
from servers.state import HOST, USER

# Production databases usually sort by language, unlike SQLite, and tests should meet that.
_LOCALE = ["--encoding=UTF8", "--locale=C.UTF-8", "--locale-provider=icu", "--icu-locale=en-US"]


class Postgres(Server):
    name = "postgres"
    # On SIGTERM, PostgreSQL waits for every client to leave.
    stop_signal = signal.SIGINT
    # PostgreSQL takes a killed server that nobody has reaped yet for a running one.
    leftovers = ("postmaster.pid",)

    def setting(self) -> str:
        address = f"{HOST}:{self.state.postgres_port}"
        return f"STOOK_DATABASE=postgresql://{USER}:{self.state.postgres_password}@{address}/{USER}"

    def ports(self) -> list[int]:
        return [self.state.postgres_port]

    def prepare(self) -> None:
        if account := _account():
            self._hand_folder_to(account)
        options = ["--username=postgres", "--auth=reject", "--no-sync", *_LOCALE]
        self._on_cluster("initdb", *options).run(self.folder)
        (self.folder / "pg_hba.conf").write_text(f"host all {USER} {HOST}/32 scram-sha-256\n")
        self._create_role_and_database()

    def command(self) -> Command:
        return self._on_cluster(
            "postgres",
            f"--listen_addresses={HOST}",
            f"--port={self.state.postgres_port}",
            "--unix_socket_directories=",
            "--max_connections=200",
        )

    def answers(self) -> bool:
        address = [f"--host={HOST}", f"--port={self.state.postgres_port}"]
        probe = [_program("pg_isready"), "--quiet", *address, f"--username={USER}"]
        return subprocess.run(probe, check=False).returncode == 0

    def _create_role_and_database(self) -> None:
        statements = (
            f"CREATE ROLE {USER} LOGIN CREATEDB PASSWORD '{self.state.postgres_password}'\n"
            f"CREATE DATABASE {USER} OWNER {USER}\n"
        )
        single_user = [_program("postgres"), "--single", "-D", str(self.folder)]
        command = Command([*single_user, "--exit_on_error=on", "postgres"], _account())
        command.run(self.folder, stdin=statements)

    def _on_cluster(self, program: str, *arguments: str) -> Command:
        return Command([_program(program), "-D", str(self.folder), *arguments], _account())

    def _hand_folder_to(self, account: pwd.struct_passwd) -> None:
        self.folder.parent.chmod(0o711)
        os.chown(self.folder, account.pw_uid, account.pw_gid)
        try:
            Command(["test", "-w", str(self.folder)], account).run(self.folder)
        except StackError:
            raise StackError(
                f"PostgreSQL runs as {account.pw_name}, who cannot reach {self.folder}. "
                "Set STOOK_STACK_DIR to a folder whose parents every user may enter."
            ) from None


def _account() -> pwd.struct_passwd | None:
    """Whom to run as, if not ourselves: PostgreSQL refuses to run as root."""
    if os.geteuid() != 0:
        return None
    try:
        return pwd.getpwnam("postgres")
    except KeyError:
        return pwd.getpwnam("nobody")


def _program(name: str) -> str:
    if initdb := shutil.which("initdb"):
        return str(Path(initdb).resolve().with_name(name))
    # Debian keeps the server's programs off PATH.
    if installed := list(Path("/usr/lib/postgresql").glob("*/bin/initdb")):
        newest = max(installed, key=lambda path: float(path.parents[1].name))
        return str(newest.with_name(name))
    raise StackError("PostgreSQL is missing. Install 15 or later: apt-get install postgresql")
