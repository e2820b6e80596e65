"""Writes the files of imported sources. It never overwrites a file."""

import textwrap
from collections.abc import Iterator
from pathlib import Path

import tomlkit

from stook_client.models.harvester.imports import Import, ImportedSource, ImportRequest
from stook_harvester.hub import Hub
from stook_harvester.hub.config import OaiConfig
from stook_harvester.hub.editor import Editor, source_path
from stook_harvester.readers.files import check_path
from stook_harvester.sources.imports import pa_digital
from stook_harvester.sources.imports.missing_files import MissingFiles
from stook_records.errors import ConflictError, InvalidError

_UNCHOSEN_PREFIXES = (OaiConfig().identifier_prefix, "oai:hub.example.org:")  # `stook init`'s.
_WIDTH = 100


class Importer:
    def __init__(self, hub: Hub, editor: Editor, cache: Path) -> None:
        self._hub = hub
        self._editor = editor
        self._git_cache = cache / "git"

    def from_pa_digital(self, request: ImportRequest) -> Import:
        variables = sorted(key for key in request.variables if key.endswith(pa_digital.SUFFIX))
        if not variables:
            raise InvalidError(
                f"No variable's name ends in {pa_digital.SUFFIX}. Give the file that "
                "`airflow variables export` writes."
            )
        if request.rules and (problem := check_path(request.rules, self._hub.folder)):
            raise InvalidError(f"The rules cannot be found: {problem}")
        warnings = list(self._keep_identifiers(pa_digital.IDENTIFIER_PREFIX))
        if not request.rules:
            warnings.append("Runs will fetch the rules from GitHub. They have not been checked.")
        lacks = MissingFiles(self._hub.folder, request.rules, self._git_cache)
        sources = [self._import(request, variable, lacks) for variable in variables]
        return Import(sources=sources, warnings=warnings)

    def _keep_identifiers(self, wanted: str) -> Iterator[str]:
        version = self._editor.settings("hub.toml").version
        prefix = self._hub.config().oai.identifier_prefix
        if prefix in _UNCHOSEN_PREFIXES and not self._hub.source_names():
            self._editor.patch("hub.toml", {"oai": {"identifier_prefix": wanted}}, version)
        elif prefix != wanted:
            yield (
                f'Identifiers in this hub start with "{prefix}", so every imported record would '
                f'get a new one. To keep them, set identifier_prefix = "{wanted}" in hub.toml. '
                "That changes the identifiers of the hub's other sources."
            )

    def _import(self, request: ImportRequest, variable: str, lacks: MissingFiles) -> ImportedSource:
        name = pa_digital.source_name(variable)
        try:
            path = source_path(name)
            draft = pa_digital.convert_source(request.variables, variable, request.rules)
            draft.to_do += lacks.of(draft.settings)
            self._editor.write(path, _text(variable, draft), version=None)
        except ConflictError:
            return ImportedSource(source=name, file=path, status="kept")
        except InvalidError as error:
            return ImportedSource(source=name, file=None, status="failed", to_do=[str(error)])
        return ImportedSource(
            source=name,
            file=path,
            status="unfinished" if draft.to_do else "ready",
            to_do=draft.to_do,
            notes=draft.notes,
        )


def _text(variable: str, draft: pa_digital.ConvertedSource) -> str:
    remarks = [f"Imported from {variable}.", *(f"To do: {e}" for e in draft.to_do), *draft.notes]
    lines = [f"# {line}\n" for each in remarks for line in textwrap.wrap(each, _WIDTH - 2)]
    harvest = dict(draft.settings["harvest"])
    if len(f"sets = {harvest.get('sets')}") > _WIDTH:
        harvest["sets"] = tomlkit.item(list(harvest["sets"])).multiline(True)
    return f"{''.join(lines)}\n{tomlkit.dumps(draft.settings | {'harvest': harvest})}"
