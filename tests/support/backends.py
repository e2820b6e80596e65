"""The real servers, where `deploy/stack` can start them."""

import os
import secrets
import subprocess
from pathlib import Path

from stook.wiring.backends import backends_for
from stook_runtime.settings import Settings

ROOT = Path(__file__).parents[2]
PARTITIONS = 4


class Stack:
    def __init__(self, folder):
        self.folder = os.environ["STOOK_STACK_DIR"] + folder
        self._settings = self.settings_from("up")

    def __call__(self, *arguments):
        command = [ROOT / "deploy" / "stack", *arguments]
        environment = os.environ | {"STOOK_STACK_DIR": self.folder}
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def settings_from(self, command):
        return dict(line.split("=", 1) for line in self(command).splitlines())

    def environment(self):
        """Settings with topics, schemas and collections that nothing else uses."""
        namespace = f"t{secrets.token_hex(4)}"
        # One broker holds every test's partitions, and each consumer polls all of its own.
        kafka = {"STOOK_KAFKA_SESSION_SECONDS": "5", "STOOK_KAFKA_PARTITIONS": str(PARTITIONS)}
        return self._settings | {"STOOK_NAMESPACE": namespace} | kafka


def backends_of(environment, hub):
    ours = {key: value for key, value in environment.items() if key.startswith("STOOK_")}
    settings = {key.removeprefix("STOOK_").lower(): value for key, value in ours.items()}
    return backends_for(Settings(**settings), hub)
