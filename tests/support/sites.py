"""A hub that is being served."""

import os
from contextlib import contextmanager
from unittest import mock

import httpx

from stook_client.http import Api
from tests.support.backends import backends_of
from tests.support.feeds import Feed
from tests.support.hubs import Hub, stook
from tests.support.processes import answers, free_port, running, wait_for


class Site(Hub):
    def __init__(self, folder, url, environment):
        super().__init__(folder)
        self.url = url
        self.environment = environment
        self.token = ""
        self.http = httpx.Client(base_url=url, timeout=120)
        self.api = Api(self.http)
        self.dev = Feed(f"{url}/oai/dev", self.http)
        self.prod = Feed(f"{url}/oai")

    def use_token(self, token):
        self.token = token
        self.http.headers["Authorization"] = f"Bearer {token}"

    def remote(self, *arguments):
        """Run a command with --url."""
        with mock.patch.dict(os.environ, STOOK_TOKEN=self.token):
            return stook(*arguments, "--url", self.url)

    def backends(self):
        return backends_of(self.environment, self.folder)

    def start(self, source, kind="runs", **request):
        return self.api.post("harvester", "sources", source, kind, **request)["run"]

    def status(self, run):
        return self.api.get("harvester", "runs", run)

    def finish(self, run):
        wait_for(lambda: self.status(run)["status"] != "running", seconds=240)
        return self.status(run)

    def run(self, source, **request):
        return self.finish(self.start(source, **request))

    def replay(self, source, **request):
        return self.finish(self.start(source, "replays", **request))

    def promote(self, *sources, force=False):
        return self.api.post("indexer", "promotions", sources=sources, force=force)

    def listed(self, service, run, name):
        return list(self.api.each(service, "runs", run["run"], name))

    def losses(self, run):
        return self.listed("validator", run, "losses") + self.listed("indexer", run, "losses")

    def output(self, run, record):
        return self.api.get("transformer", "runs", run["run"], "output", record=record)["xml"]

    def warnings(self, run):
        return self.listed("harvester", run, "warnings")


@contextmanager
def serving(folder, ready="/oai?verb=Identify", **environment):
    Hub(folder)
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    with running("serve", "--hub", folder, "--port", port, environment=environment) as process:
        wait_for(lambda: answers(url + ready, process))
        yield Site(folder, url, environment)
