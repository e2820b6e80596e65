"""An installed Stook 0.1.0, and the records and rules of the hubs that tests make with it."""

import os
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from tests.support.hubs import NEEDS_TITLE, Hub, dc, schematron
from tests.support.processes import answers, free_port, wait_for
from tests.support.provider import Item
from tests.support.sites import Site

CHECKS = {
    "harvest_filter": NEEDS_TITLE,
    "transform_report": schematron('<assert id="date" test="dc:date">Add a date.</assert>'),
}


def released_command():
    if not (path := os.environ.get("STOOK_TEST_RELEASED")):
        pytest.skip("Set STOOK_TEST_RELEASED to the command that scripts/install-released prints.")
    return Path(path).absolute()


@contextmanager
def serving_released(folder, **environment):
    """A site that 0.1.0 serves. In the end it is killed, with its workers."""
    Hub(folder)
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    command = [released_command(), "serve", "--hub", folder, "--port", str(port)]
    with psutil.Popen(command, env=os.environ | environment) as process:
        try:
            wait_for(lambda: answers(f"{url}/oai?verb=Identify", process))
            yield Site(folder, url, environment)
        finally:
            with suppress(psutil.NoSuchProcess):
                for each in [process, *process.children(recursive=True)]:
                    with suppress(psutil.NoSuchProcess):
                        each.kill()


def back_up(site, file):
    subprocess.run([released_command(), "backup", file, "--url", site.url], check=True)


def catalogue(provider, size=1100):
    """Gives a provider three batches of records, of which every fiftieth has no title."""
    provider.page_size, provider.deleted_record = 400, "persistent"
    provider.items = [
        Item(f"r{n:04}", _record(n, n % 50 and f"{('River', 'Café', 'Mill')[n % 3]} {n}"), ("all",))
        for n in range(size)
    ]


def change(provider, titles):
    """Retitles the records with these numbers, or deletes those whose title is None."""
    provider.now = provider.now.replace(day=provider.now.day + 3)
    for n, title in titles.items():
        provider.items[n].xml = title and _record(n, title)
        provider.items[n].datestamp = provider.stamp


def _record(n, title):
    return dc(f"r{n:04}", title, subject=f"Subject {n % 7}", date=n % 4 and 1900 + n % 9)


def moved(before, after):
    """The ends of the identifiers that differ between two harvests of a feed."""
    identifiers = before.keys() | after.keys()
    return {each.rpartition(":")[2] for each in identifiers if before.get(each) != after.get(each)}
