import inspect
import pkgutil
import subprocess
import sys
from importlib import import_module
from typing import get_type_hints

import pytest

import stook_client
from stook_client.as_json import as_json
from stook_client.models.indexer.queries import QueryRow
from stook_client.models.indexer.search import Scope
from stook_client.task_results import task_result, task_source
from stook_records.errors import InvalidError
from tests.support.hubs import dc

MODULES = [each.name for each in pkgutil.walk_packages(stook_client.__path__, "stook_client.")]


def test_the_library_loads_no_engine_and_no_server():
    script = f"import sys, {', '.join(MODULES)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"lxml", "sqlalchemy", "fastapi", "saxonche"}.intersection(loaded)


def test_no_method_returns_plain_json():
    returns = {
        method.__qualname__: str(get_type_hints(method)["return"])
        for module in MODULES
        if module.startswith("stook_client.services.")
        for _, kind in inspect.getmembers(import_module(module), inspect.isclass)
        if kind.__module__ == module
        for name, method in inspect.getmembers(kind, inspect.isfunction)
        if not name.startswith("_")
    }
    assert "RunStatus" in returns["HarvesterClient.run"]
    assert not {name for name, kind in returns.items() if "Any" in kind or "object" in kind}


def test_a_model_gives_back_the_json_that_the_service_sent(site, client, name):
    site.records(name, [dc("1")])
    sent = site.run(name)
    assert list(as_json(client.harvester.run(sent["run"])).items()) == list(sent.items())


def test_a_task_has_a_typed_result_and_typed_rows(site, client, name):
    site.records(name, [dc("1", "Maps"), dc("2", "Mills")])
    site.run(name)
    query = client.indexer.start_query(Scope(source=name), "dc:title", count=False, form="jsonl")
    summary = query.wait(lambda _: None)
    assert (summary.records, summary.distinct) == (2, 2)
    assert list(client.indexer.query_rows(query)) == [
        QueryRow(name, "1", "Maps", None),
        QueryRow(name, "2", "Mills", None),
    ]
    listed = client.indexer.tasks.get(query.task.id)
    assert (task_result(listed), task_source(listed)) == (summary, name)
    assert query.remove() == summary


def test_a_failed_task_raises_its_error(site, client, name):
    site.records(name, [dc("1")])
    site.run(name)
    task = client.harvester.workbench.start_impact(name, reverse="absent.xsl")
    with pytest.raises(InvalidError, match=r"absent\.xsl"):
        task.wait(lambda _: None)
