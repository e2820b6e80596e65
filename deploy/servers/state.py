"""Keeps the stack's folder, and the ports and passwords that are stored in it."""

import fcntl
import json
import os
import random
import secrets
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

from servers.errors import StackError

HOST = "127.0.0.1"
USER = "stook"

_STATE_FILE = "stook-stack.json"
# Below the range of outgoing connections, one of which could take a stopped server's port.
_PORTS = range(20000, 32768)


@dataclass(frozen=True)
class State:
    """What is chosen at the first start and kept until `down`."""

    kafka_port: int
    kafka_secure_port: int
    kafka_controller_port: int
    postgres_port: int
    solr_port: int
    zookeeper_port: int
    kafka_password: str
    postgres_password: str
    solr_password: str


def stack_folder() -> Path:
    default = Path(tempfile.gettempdir(), f"stook-stack-{os.geteuid()}")
    folder = Path(os.environ.get("STOOK_STACK_DIR") or default)
    # Anyone can plant a folder or a link of this name in the shared temporary folder.
    if os.path.lexists(folder) and folder.lstat().st_uid != os.geteuid():
        raise StackError(f"{folder} belongs to another user. Set STOOK_STACK_DIR to a new folder.")
    return folder.resolve()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Make the folder if need be, and wait until no other command is working in it."""
    while True:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            # The command that held the lock may have been `down`, which deletes the folder.
            if folder.exists() and os.path.samestat(os.fstat(descriptor), folder.stat()):
                yield
                return
        finally:
            os.close(descriptor)


def has_state(folder: Path) -> bool:
    return (folder / _STATE_FILE).exists()


def load_state(folder: Path) -> State:
    if not has_state(folder):
        raise StackError(f"There is no stack in {folder}. Run `deploy/stack up` first.")
    return State(**json.loads((folder / _STATE_FILE).read_text()))


def create_state(folder: Path) -> None:
    # `down` deletes the whole folder, so it must hold nothing else.
    if any(folder.iterdir()):
        raise StackError(f"{folder} holds other files. Set STOOK_STACK_DIR to a new folder.")
    ports = _free_ports()
    state = State(
        kafka_port=next(ports),
        kafka_secure_port=next(ports),
        kafka_controller_port=next(ports),
        postgres_port=next(ports),
        solr_port=next(ports),
        zookeeper_port=next(ports),
        kafka_password=secrets.token_hex(16),
        postgres_password=secrets.token_hex(16),
        solr_password=secrets.token_hex(16),
    )
    (folder / _STATE_FILE).write_text(json.dumps(asdict(state), indent=2))


def is_free(port: int) -> bool:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return False
    return True


def _free_ports() -> Iterator[int]:
    return filter(is_free, random.sample(_PORTS, len(_PORTS)))
