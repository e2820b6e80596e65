"""The public interface, a line for each thing that a program can rely on.

`python -m tests.support.interface` pins what is new, in a file of the next release. It removes
nothing, and leaves the files of earlier releases as they are.
"""

import dataclasses
import inspect
import tempfile
from importlib.metadata import version
from pathlib import Path

import typer
from packaging.version import Version

import stook_records
from stook.app import app
from stook.commands import SERVICES
from stook.wiring.program import open_program
from stook_client.http import Api
from stook_client.transport import in_process
from stook_harvester.hub.config import HubConfig, SourceConfig
from stook_runtime.settings import Settings
from tests.support.hubs import Hub

CONTRACT = Path(__file__).parents[1] / "contract"
READ_BY_COMMANDS = ("host", "port", "token")


def pinned_lines():
    """Those of the first release in interface.txt, and those added in each later one."""
    files = CONTRACT.glob("interface*.txt")
    return {line for file in files for line in file.read_text().splitlines()}


def commands(command=None, name="stook"):
    """Each command's options, by its whole name."""
    command = command or typer.main.get_command(app)
    flags = [flag for each in command.params for flag in (*each.opts, *each.secondary_opts)]
    found = {name: [flag for flag in flags if flag.startswith("-")]}
    for word, child in getattr(command, "commands", {}).items():
        found |= commands(child, f"{name} {word}")
    return found


def settings():
    return [f"STOOK_{name.upper()}" for name in (*Settings.model_fields, *READ_BY_COMMANDS)]


def file_keys():
    for file, model in ("hub.toml", HubConfig), ("sources/NAME.toml", SourceConfig):
        schema = model.model_json_schema()
        for key in _members(schema, schema):
            yield file, key


def interface():
    lines = {f"setting {name}" for name in settings()}
    lines |= {f"key {file} {key}" for file, key in file_keys()}
    for name, flags in commands().items():
        lines |= {f"command {name} {flag}".strip() for flag in ["", *flags]}
    for name in stook_records.__all__:
        lines |= {f"python stook_records.{name}{part}" for part in _parts(name)}
    with (
        tempfile.TemporaryDirectory() as folder,
        open_program(Hub(Path(folder)).folder) as program,
        in_process(program.app) as http,
    ):
        api = Api(http)
        lines |= set(_events(api.get("harvester", "asyncapi.json")))
        for service in SERVICES:
            lines |= set(_routes(service, api.get(service, "openapi.json")))
    return lines


def _parts(name):
    value = getattr(stook_records, name)
    yield ""
    if dataclasses.is_dataclass(value):
        yield from (f".{field.name}" for field in dataclasses.fields(value))
    elif inspect.isfunction(value):
        yield from (f"({argument})" for argument in inspect.signature(value).parameters)


def _events(document):
    for topic, channel in document["channels"].items():
        for name in channel["messages"]:
            schema = document["components"]["schemas"][name]
            kind = schema["properties"]["type"]["const"]
            yield f"topic {topic} {kind}"
            yield from (f"event {kind} {key}" for key in _members(schema, document))


def _routes(service, document):
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            route = f"route {service} {method.upper()} {path}"
            yield route
            for parameter in operation.get("parameters", []):
                if parameter["in"] != "path":
                    yield f"{route} ?{parameter['name']}"
                    for choice in _choices(parameter["schema"]):
                        yield f"{route} ?{parameter['name']}={choice}"
            answers = [v for status, v in operation["responses"].items() if status < "300"]
            for verb, bodies in ("takes", [operation.get("requestBody", {})]), ("gives", answers):
                for body in bodies:
                    schema = body.get("content", {}).get("application/json", {}).get("schema", {})
                    yield from (f"{route} {verb} {key}" for key in _members(schema, document))


def _choices(schema):
    """The values that a member may have, if they are listed."""
    for each in (schema, schema.get("items", {}), *schema.get("anyOf", [])):
        yield from each.get("enum", [])


def _members(schema, document, within=()):
    """The dotted name of each member that a JSON Schema describes, at any depth."""
    if reference := schema.get("$ref"):
        if reference not in within:
            target = document
            for step in reference.split("/")[1:]:
                target = target[step]
            yield from _members(target, document, (*within, reference))
        return
    for name, member in schema.get("properties", {}).items():
        yield name
        yield from (f"{name}={choice}" for choice in _choices(member))
        yield from (f"{name}.{inner}" for inner in _members(member, document, within))
    alternatives = [each for key in ("anyOf", "oneOf", "allOf") for each in schema.get(key, [])]
    for inner in (*alternatives, schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from _members(inner, document, within)


if __name__ == "__main__":
    file = CONTRACT / f"interface-{Version(version('stook')).base_version}.txt"
    lines = interface() - pinned_lines()
    lines |= set(file.read_text().splitlines() if file.exists() else ())
    file.write_text("".join(f"{line}\n" for line in sorted(lines)))
