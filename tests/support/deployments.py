"""Separate service processes behind nginx, started as docker-compose.yml starts them."""

import os
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from stook.commands import SERVICES
from tests.support.backends import ROOT
from tests.support.hubs import Hub
from tests.support.processes import answers, free_port, running, start, wait_for
from tests.support.sites import Site

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


@dataclass
class Replica:
    name: str
    port: int
    folder: Path
    environment: dict
    log: Path
    process: subprocess.Popen | None = None

    def start(self):
        self.environment = self.environment | {"STOOK_PORT": str(self.port)}
        with self.log.open("a") as log:
            command = COMPOSE[self.name]["command"]
            self.process = start(
                *command, environment=self.environment, cwd=self.folder, stderr=log
            )

    def url(self, path):
        return f"http://127.0.0.1:{self.port}/api/v1/{self.name}/{path}"

    def await_readiness(self):
        wait_for(lambda: answers(self.url("health/ready"), self.process), seconds=120)

    def is_healthy(self):
        _, _, *arguments = COMPOSE[self.name]["healthcheck"]["test"]
        check = [sys.executable, *arguments]
        return subprocess.run(check, env=os.environ | self.environment, check=False).returncode == 0

    def metric(self, name, authorization):
        headers = {"Authorization": authorization}
        families = text_string_to_metric_families(
            httpx.get(self.url("metrics"), headers=headers).text
        )
        return sum(s.value for family in families for s in family.samples if s.name == name)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        return self.process.wait(30)


@contextmanager
def deployment(folder, environment, extra=()):
    """A site with `replicas`: one of each service, and one more of each that is named."""
    hub, empty = Hub(folder / "hub").folder, folder / "empty"
    empty.mkdir()
    (folder / "tmp").mkdir()
    environment = environment | {"STOOK_WORKERS": "1", "TMPDIR": str(folder / "tmp")}
    replicas = [
        Replica(
            name,
            free_port(),
            hub if name == "harvester" else empty,
            environment,
            folder / f"{n}.log",
        )
        for n, name in enumerate([*SERVICES, *extra])
    ]
    with ExitStack() as stack:
        url = stack.enter_context(_front_door(folder, replicas[: len(SERVICES)]))
        for replica in replicas:
            replica.environment = replica.environment | {"STOOK_SERVICES_URL": url}
            replica.start()
            stack.callback(replica.kill)
        for replica in replicas:
            replica.await_readiness()
        site = Site(hub, url, environment)
        issue = ["token", "create", "tests", "--role", "admin"]
        with running(*issue, environment=environment, cwd=hub, stdout=subprocess.PIPE) as command:
            site.use_token(command.communicate()[0].decode().strip())
        site.replicas = replicas
        yield site


@contextmanager
def _front_door(folder, replicas):
    nginx = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    if not nginx:
        pytest.skip("nginx is not installed")
    port = free_port()
    server = (ROOT / "deploy" / "front-door.conf").read_text()
    server = server.replace("listen 8080;", f"listen 127.0.0.1:{port};")
    for replica in replicas:
        server = server.replace(f"{replica.name}:8000", f"127.0.0.1:{replica.port}")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = "".join(f"{kind}_temp_path nginx-{kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {scratch}\n{server}}}"
    )
    with subprocess.Popen([nginx, "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"]) as process:
        try:
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
