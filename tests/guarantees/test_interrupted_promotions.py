"""`stook promote` stands still beside a server, and is then killed or goes on."""

import os
import subprocess
import sys

import pytest

from tests.support.feeds import Feed, next_second
from tests.support.hubs import dc
from tests.support.processes import wait_for
from tests.support.sites import serving

pytestmark = pytest.mark.slow

# Runs a command that waits for a line of input after the first call of one method of a draft.
_HELD = """
import sys
from stook.app import run_command
from stook_oai_provider.ledger import draft, update

name, *arguments = sys.argv[1:]
method = getattr(draft.Draft, name)

def held(*given):
    setattr(draft.Draft, name, method)
    method(*given)
    print("held", flush=True)
    sys.stdin.readline()

update.CHUNK = 2
setattr(draft.Draft, name, held)
run_command(arguments)
"""


@pytest.fixture(scope="module")
def own_site(tmp_path_factory, new_environment):
    with serving(tmp_path_factory.mktemp("promotions"), **new_environment()) as site:
        yield site


def titles(feed: Feed, **arguments):
    return [">New<" in xml for xml in feed.live(**arguments).values()]


@pytest.mark.parametrize(("step", "killed"), [("write", False), ("write", True), ("finish", True)])
def test_the_feed_serves_the_old_records_until_it_has_all_the_new(own_site, name, step, killed):
    site = own_site
    for title in ("Old", "New"):
        site.records(name, [dc(f"r{n}", title) for n in range(6)])
        site.run(name)
        if title == "Old":
            site.promote(name)
    command = [sys.executable, "-c", _HELD, step, "promote", name, "--hub", site.folder]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | site.environment, **pipes) as process:
        if process.stdout.readline() != "held\n":
            pytest.fail("The server prepared the move before the command did.")
        since = next_second(site.prod)
        assert titles(site.prod, set=name) == [False] * 6
        if killed:
            process.kill()
            wait_for(lambda: any(titles(site.prod, set=name)))
        else:
            process.communicate("\n")
            assert process.returncode == 0
    assert titles(site.prod, set=name, from_=since) == [True] * 6
