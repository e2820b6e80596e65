"""Shows, runs, copies, renames and deletes a source, and shows the lineage of all sources."""

from fastapi import Response

from stook_client.client import Client
from stook_client.reports.choose_run import has_records
from stook_client.reports.overview import source_overview
from stook_console.web.auth import Editor, Viewer
from stook_console.web.charts import layers
from stook_console.web.page_routes import Part
from stook_console.web.rendering import link
from stook_records.errors import ConflictError, NotFoundError

part = Part()

_RUNS = 20
_COLUMN, _ROW = 230, 52


@part.get("/sources/{name}")
def show_source(name: str, visitor: Viewer, cursor: str | None = None) -> Response:
    client = visitor.client
    overview = source_overview(client, name)
    runs = client.harvester.runs(name).page(_RUNS, cursor)
    charted = [run for run in reversed(runs.items) if has_records(run) and not run.limit]
    findings = {
        run.run: sum(each.findings for each in client.validator.rule_counts(run.run))
        for run in charted
    }
    edges = _edges(client, None if overview.source.error else name)
    return visitor.page(
        "source.html",
        overview=overview,
        runs=runs,
        charted=charted,
        findings=findings,
        edges=edges,
        nodes=layers(edges, _COLUMN, _ROW),
    )


@part.post("/sources/{name}/runs")
def start_run(name: str, visitor: Editor) -> Response:
    client, action = visitor.client, visitor.text("action")
    if action == "downstream":
        run = client.harvester.start_downstream_runs(name)[0]
    elif action == "replay":
        run = client.harvester.start_replay(name)
    else:
        run = client.harvester.start_run(name, full=action == "full")
    return visitor.go(link("runs", run.run))


@part.post("/sources/{name}/keeping")
def change_source(name: str, visitor: Editor) -> Response:
    client, action, text = visitor.client, visitor.text("action"), visitor.text("text").strip()
    if action == "note":
        client.harvester.add_source_note(name, text)
        return visitor.go(link("sources", name), "The note is added.")
    if action == "clone":
        client.harvester.clone_source(name, text)
        return visitor.go(link("sources", text, "settings"), f"{text} is a copy of {name}.")
    if action == "rename":
        alteration = client.harvester.rename_source(name, text)
    elif action == "delete":
        alteration = client.harvester.delete_source(name)
    else:
        raise NotFoundError("There is no such action.")
    return visitor.go(link("alterations", alteration.id))


@part.get("/alterations/{alteration}")
def show_alteration(alteration: str, visitor: Viewer) -> Response:
    found = visitor.client.harvester.alteration(alteration)
    if found.error:
        raise ConflictError(found.error)
    name, new_name = found.source, found.new_name
    if found.status != "done":
        title = f"{'Renaming' if new_name else 'Deleting'} {name}"
        return visitor.page("waiting.html", title=title, text="")
    if new_name:
        return visitor.go(link("sources", new_name), f"{name} is now {new_name}.")
    return visitor.go("/", f"{name} is deleted.")


@part.get("/lineage")
def show_lineage(visitor: Viewer) -> Response:
    edges = _edges(visitor.client, None)
    return visitor.page("lineage.html", edges=edges, nodes=layers(edges, _COLUMN, _ROW))


def _edges(client: Client, source: str | None) -> list[tuple[str, str]]:
    return [(each.input, each.source) for each in client.harvester.lineage(source).edges]
