"""All that the services know of one record, put together."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from stook_client.http import Api, Json
from stook_records.errors import InvalidError, NotFoundError


@dataclass(frozen=True, slots=True)
class Stage:
    """`xml` is the record as it left a step. A gate's findings have their lines in it."""

    step: str
    xml: str
    findings: list[Json]
    fixes: list[Json]


@dataclass(frozen=True, slots=True)
class History:
    """`changes` has the runs in which the record changed, the newest first.

    The harvested stage is the last harvest's, unless the run kept it for a finding or a fix.
    `dpla` is DPLA's verdict, with the id that it gives, if `dev` serves the record.
    """

    source: str
    record: str
    run: str
    identifier: str | None
    losses: list[Json]
    stages: list[Stage]
    fields: dict[str, list[str]]
    changes: list[Json]
    feeds: list[str]
    dpla: Json | None


def history_of(api: Api, source: str, record: str, run: str | None) -> History:
    run = run or _last_run(api, source)
    harvested = _if_any(lambda: api.get("harvester", "sources", source, "record", record=record))
    record = harvested.get("id", record)

    def listed(service: str, name: str) -> list[Json]:
        page = _if_any(lambda: api.get(service, "runs", run, name, record=record, limit=1000))
        return list(page.get("items", []))

    findings, fixes = listed("validator", "findings"), listed("validator", "fixes")
    losses = listed("validator", "losses") + listed("indexer", "losses")
    output = _if_any(lambda: api.get("transformer", "runs", run, "output", record=record))
    indexed = _if_any(lambda: api.get("indexer", "runs", run, "record", record=record))
    stages = []
    for gate, came in (("harvest", harvested), ("transform", output)):
        seen = api.get("validator", "runs", run, "checked", record=record, gate=gate)
        own = [each for each in fixes if each["gate"] == gate]
        found = [each for each in findings if each["gate"] == gate]
        if own:
            stages.append(Stage(gate, own[0]["original"], [], []))
        if xml := (seen[0] if seen else came).get("xml"):
            stages.append(Stage(f"{gate}_fixes" if own else gate, xml, found, own))
    if not (stages or losses):
        raise NotFoundError(
            f'The run {run} of {source} has no record with the harvested id "{record}".'
        )
    identifier = (indexed.get("publication") or {}).get("id")
    verdicts = {
        feed: _if_any(
            partial(api.get, "oai-provider", "feeds", feed, "verdict", identifier=identifier)
        )
        for feed in ("dev", "prod")
        if identifier
    }
    return History(
        source,
        record,
        run,
        identifier,
        losses,
        stages,
        indexed.get("fields", {}),
        indexed.get("changes", []),
        [feed for feed, verdict in verdicts.items() if verdict],
        verdicts.get("dev") or None,
    )


def _last_run(api: Api, source: str) -> str:
    for run in api.each("harvester", "runs", source=source, limit=20):
        if run["status"] != "running" and run["harvested"]:
            return str(run["run"])
    api.get("harvester", "sources", source)  # An unknown name is the likelier mistake.
    raise NotFoundError(f"{source} has no run with records. Run it first: stook run {source}")


def _if_any(ask: Callable[[], Json]) -> Json:
    with suppress(NotFoundError, InvalidError):
        return ask()
    return {}
