"""Parses and runs the command line of `deploy/stack`."""

import argparse
import os
import shutil
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from servers.errors import StackError
from servers.java import java
from servers.kafka import Kafka
from servers.postgres import Postgres
from servers.server import Server, progress
from servers.solr import Solr
from servers.state import create_state, has_state, load_state, locked, stack_folder

_KINDS: dict[str, type[Server]] = {"kafka": Kafka, "postgres": Postgres, "solr": Solr}

_EPILOG = """\
examples:
  export $(deploy/stack up)
  deploy/stack stop solr && deploy/stack start solr
  deploy/stack kafka-tool org.apache.kafka.tools.consumer.group.ConsumerGroupCommand \\
      --bootstrap-server "$STOOK_KAFKA" --list

Data and logs are in $STOOK_STACK_DIR, by default stook-stack-UID in the temporary folder.
Jars are kept in ~/.cache/stook-stack.
"""


def main() -> int:
    options = _parser().parse_args()
    try:
        _dispatch(options)
    except (StackError, OSError) as error:
        progress(f"deploy/stack: {error}")
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="deploy/stack",
        description="Real Kafka, PostgreSQL and SolrCloud on loopback, for tests and development.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_subparsers(dest="command", required=True, metavar="COMMAND").add_parser
    add("up", help="start the servers that are not running, and print their settings")
    add("down", help="stop the servers and delete their data")
    add("stop", help="stop one server and keep its data").add_argument("name", choices=_KINDS)
    add("start", help="start one server again").add_argument("name", choices=_KINDS)
    add("secure", help="print the settings of Kafka's SASL_SSL listener")
    tool = add("kafka-tool", help="run one of Kafka's own tools")
    tool.add_argument("java_class", metavar="CLASS")
    tool.add_argument("arguments", metavar="ARGS", nargs=argparse.REMAINDER)
    return parser


def _dispatch(options: argparse.Namespace) -> None:
    if sys.platform != "linux":
        raise StackError("This needs Linux. Elsewhere, use docker-compose.yml.")
    if options.command == "kafka-tool":
        _run_kafka_tool(options.java_class, options.arguments)
    # The stack's files hold passwords.
    os.umask(0o077)
    folder = stack_folder()
    match options.command:
        case "up":
            _up(folder)
        case "down":
            _down(folder)
        case "start":
            _on_one(Server.start, folder, options.name)
        case "stop":
            _on_one(Server.stop, folder, options.name)
        case "secure":
            print(*Kafka(folder, load_state(folder)).secure_settings(), sep="\n")


def _up(folder: Path) -> None:
    with locked(folder):
        if not has_state(folder):
            create_state(folder)
        servers = _servers(folder)
        _on_all(Server.start, servers)
    print(*(server.setting() for server in servers), sep="\n")


def _down(folder: Path) -> None:
    if not has_state(folder):
        progress(f"There is no stack in {folder}.")
        return
    with locked(folder):
        _on_all(Server.stop, _servers(folder))
        shutil.rmtree(folder)


def _run_kafka_tool(java_class: str, arguments: list[str]) -> None:
    command = java(Kafka.name, java_class, *arguments).arguments
    os.execv(command[0], command)


def _servers(folder: Path) -> list[Server]:
    state = load_state(folder)
    return [kind(folder, state) for kind in _KINDS.values()]


def _on_one(action: Callable[[Server], None], folder: Path, name: str) -> None:
    server = _KINDS[name](folder, load_state(folder))
    with locked(folder):
        action(server)


def _on_all(action: Callable[[Server], None], servers: list[Server]) -> None:
    """Act on the servers side by side, and report every failure, not just the first."""
    with ThreadPoolExecutor(len(servers)) as pool:
        outcomes = [pool.submit(action, server) for server in servers]
    failures = []
    for outcome in outcomes:
        try:
            outcome.result()
        except (StackError, OSError) as error:
            failures.append(str(error))
    if failures:
        raise StackError("\n".join(dict.fromkeys(failures)))
