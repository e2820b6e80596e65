"""Stook in processes of its own."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import httpx

_HTTP = httpx.Client()  # Making one reads every certificate authority's file.


def wait_for(condition, seconds=60):
    started = time.monotonic()
    deadline = started + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.05 if time.monotonic() < started + 1 else 0.1)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def start(*arguments, environment=None, **options):
    command = [sys.executable, "-m", "stook", *map(str, arguments)]
    return subprocess.Popen(command, env=os.environ | (environment or {}), **options)


@contextmanager
def running(*arguments, **options):
    with start(*arguments, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            finally:
                process.kill()


def answers(url, process):
    assert process.poll() is None, "The server ended."
    try:
        return _HTTP.get(url).is_success
    except httpx.TransportError:
        return False
