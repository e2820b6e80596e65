"""Fetches a server's jars once, and builds the command lines that run them."""

import hashlib
import os
import shutil
from pathlib import Path

from servers.errors import StackError
from servers.processes import Command
from servers.server import FILES, progress
from servers.state import locked

_COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies"
_QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"]


def jdk_program(name: str) -> str:
    if program := shutil.which(name):
        return program
    raise StackError(
        f"{name} is not on PATH. Install a JDK, 17 or later: apt-get install default-jdk-headless"
    )


def java(server: str, *arguments: str, heap: str = "256m") -> Command:
    return Command(
        [
            jdk_program("java"),
            *_QUICK_START,
            f"-Xmx{heap}",
            "-XX:+ExitOnOutOfMemoryError",
            "-Djava.net.preferIPv4Stack=true",
            f"-Dlog4j2.configurationFile={FILES / 'log4j2.properties'}",
            "-cp",
            str(_jars(server) / "*"),
            *arguments,
        ]
    )


def _jars(server: str) -> Path:
    pom = FILES / server / "pom.xml"
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "stook-stack")
    # Named by the pom's content, so that a new version is fetched and never mixed with the old.
    folder = cache / f"{server}-{hashlib.sha256(pom.read_bytes()).hexdigest()[:12]}"
    # Also keeps two Maven runs from writing to the local repository at once.
    with locked(cache):
        if not folder.exists():
            progress(f"{server}: fetching jars into {folder}")
            _fetch(pom, folder)
    return folder


def _fetch(pom: Path, folder: Path) -> None:
    maven = shutil.which("mvn")
    if maven is None:
        raise StackError("mvn is not on PATH. Install Maven: apt-get install maven")
    partial = folder.with_suffix(".partial")
    shutil.rmtree(partial, ignore_errors=True)
    options = ["--batch-mode", "--quiet", "-DincludeScope=runtime", f"-DoutputDirectory={partial}"]
    Command([maven, *options, "--file", str(pom), _COPY_JARS]).run(folder.parent)
    partial.rename(folder)
