"""A source, what can be done with it, and the lineage of all."""

from fastapi import Response

from stook_client.http import Api, Json
from stook_console.web.auth import Editor, Viewer
from stook_console.web.charts import layers
from stook_console.web.page_routes import Part
from stook_console.web.rendering import link
from stook_console.web.source_status import standings
from stook_records.errors import ConflictError, NotFoundError

part = Part()

_RUNS = 20
_COLUMN, _ROW = 230, 52


@part.get("/sources/{name}")
def show_source(name: str, visitor: Viewer, cursor: str | None = None) -> Response:
    api = visitor.api
    [standing] = standings(api, name)
    runs = api.get("harvester", "runs", source=name, limit=_RUNS, cursor=cursor)
    charted = [
        run
        | {
            "findings": sum(
                e["findings"] for e in api.get("validator", "runs", run["run"], "rules")
            )
        }
        for run in reversed(runs["items"])
        if run["status"] != "running" and run["harvested"] and not run["limit"]
    ]
    graph = _graph(api, None if standing.source["error"] else name)
    return visitor.page("source.html", standing=standing, runs=runs, charted=charted, **graph)


@part.post("/sources/{name}/runs")
def start_run(name: str, visitor: Editor) -> Response:
    api, action = visitor.api, visitor.text("action")
    if action == "downstream":
        run = api.post("harvester", "sources", name, "downstream-runs")[0]
    elif action == "replay":
        run = api.post("harvester", "sources", name, "replays")
    else:
        run = api.post("harvester", "sources", name, "runs", full=action == "full")
    return visitor.go(link("runs", run["run"]))


@part.post("/sources/{name}/keeping")
def keep_source(name: str, visitor: Editor) -> Response:
    api, action, text = visitor.api, visitor.text("action"), visitor.text("text").strip()
    if action == "note":
        api.post("harvester", "sources", name, "notes", text=text)
        return visitor.go(link("sources", name), "The note is added.")
    if action == "clone":
        api.post("harvester", "sources", name, "clones", name=text)
        return visitor.go(link("sources", text, "settings"), f"{text} is a copy of {name}.")
    if action == "rename":
        alteration = api.post("harvester", "sources", name, "renamings", name=text)
    elif action == "delete":
        alteration = api.delete("harvester", "sources", name)
    else:
        raise NotFoundError("There is no such action.")
    return visitor.go(link("alterations", alteration["id"]))


@part.get("/alterations/{alteration}")
def show_alteration(alteration: str, visitor: Viewer) -> Response:
    found = visitor.api.get("harvester", "alterations", alteration)
    if found["error"]:
        raise ConflictError(found["error"])
    name, new_name = found["source"], found["new_name"]
    if found["status"] != "done":
        title = f"{'Renaming' if new_name else 'Deleting'} {name}"
        return visitor.page("waiting.html", title=title, text="")
    if new_name:
        return visitor.go(link("sources", new_name), f"{name} is now {new_name}.")
    return visitor.go("/", f"{name} is deleted.")


@part.get("/lineage")
def show_lineage(visitor: Viewer) -> Response:
    return visitor.page("lineage.html", **_graph(visitor.api, None))


def _graph(api: Api, source: str | None) -> Json:
    found = api.get("harvester", "lineage", source=source)
    edges = [(each["input"], each["source"]) for each in found["edges"]]
    return {"edges": edges, "nodes": layers(edges, _COLUMN, _ROW)}
