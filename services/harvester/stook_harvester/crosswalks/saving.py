"""Saves a source's crosswalk, and names it in the source's file."""

import posixpath
from dataclasses import replace
from itertools import count

from stook_client.models.harvester.crosswalks import CrosswalkSave, SourceCrosswalk
from stook_harvester.crosswalks.chain import Chain, Slot
from stook_harvester.crosswalks.shared_files import other_users
from stook_harvester.hub import Hub
from stook_harvester.hub.editor import Editor, source_path, version_of
from stook_harvester.hub.toml_patch import patched
from stook_harvester.runs.store import Runs
from stook_records.errors import ConflictError, InvalidError
from stook_rules.bundles.files import normalize
from stook_rules.errors import RulesError
from stook_rules.toml_file import TomlFile
from stook_runtime.service import Context

_TO_REPLACE = "add --replace"


class CrosswalkFiles:
    """A save never changes a file that another source uses. It writes a new one beside it."""

    def __init__(self, context: Context, hub: Hub, editor: Editor, runs: Runs) -> None:
        self._context = context
        self._hub = hub
        self._editor = editor
        self._runs = runs

    def describe(self, name: str) -> SourceCrosswalk:
        chain = Chain(self._context, self._hub, self._hub.source(name))
        users = other_users(self._hub, chain)
        slot = chain.mapping_slot() if chain.text is None else chain.slot_for(chain.text)
        slot = _unshared(slot, name, users)
        stray = slot.path != slot.current and self._content(chain, slot.path)
        return SourceCrosswalk(
            name,
            None if chain.text is None else chain.crosswalk,
            chain.text,
            _version(chain),
            _in_hub(chain, slot.path),
            users.get((chain.crosswalk or "").casefold(), []),
            list(dict.fromkeys([*slot.displaced, *([slot.path] if stray else [])])),
            _cannot_save(chain, slot),
            self._runs.is_running(name),
        )

    def save(self, name: str, request: CrosswalkSave) -> SourceCrosswalk:
        self._hub.source(name)
        settings = self._editor.read(source_path(name))  # Read first, so a later edit is noticed.
        chain = Chain(self._context, self._hub, self._hub.source(name))
        text = TomlFile.of("", request.text.encode()).text
        slot = chain.slot_for(text)
        is_new = request.version is None and not request.replace
        if slot.current and (text == chain.text or (is_new and _say_the_same(text, chain.text))):
            return self.describe(name)
        slot = _unshared(slot, name, other_users(self._hub, chain))
        if problem := _cannot_save(chain, slot):
            raise InvalidError(problem)
        path, old = _in_hub(chain, slot.path), self._content(chain, slot.path)
        if request.version not in (None, _version(chain)):
            raise ConflictError(
                f"The crosswalk of {name} has been changed since you opened it, so nothing was "
                "saved. Open it afresh, and make your change again."
            )
        if not request.replace:
            _check_nothing_is_lost(chain, slot, request, text, old)
        chain.plan(slot.transforms, {slot.path: text})
        changes = [(path, _ending_as(old or b"", text), None if old is None else version_of(old))]
        if slot.transforms != chain.paths:
            named = {"rules": {"transform": slot.transforms}}
            new = patched(TomlFile.of(settings.path, settings.text.encode()), named)
            changes += [(settings.path, _ending_as(settings.text.encode(), new), settings.version)]
        self._editor.write_together(changes)
        return self.describe(name)

    def _content(self, chain: Chain, path: str) -> bytes | None:
        return self._editor.content(_in_hub(chain, path)) if chain.folder_in_hub else None


def _unshared(slot: Slot, source: str, users: dict[str, list[str]]) -> Slot:
    """Keeps the folder, so that the crosswalk still finds the tables beside it."""
    folder, path = posixpath.dirname(slot.path), slot.path
    for number in count(1):
        if path.casefold() not in users:
            break
        path = posixpath.join(folder, f"{source}-{number}.toml" if number > 1 else f"{source}.toml")
    return replace(slot, path=path)


def _check_nothing_is_lost(
    chain: Chain, slot: Slot, request: CrosswalkSave, text: str, old: bytes | None
) -> None:
    name = chain.source.name
    if chain.is_inherited and not (slot.current and request.version):
        raise ConflictError(
            f"Nothing was saved: {name} has {', '.join(chain.paths)} from [defaults.rules] in "
            f"hub.toml. To give it the transforms {', '.join(slot.transforms)} instead, "
            f"{_TO_REPLACE}."
        )
    if slot.displaced:
        raise ConflictError(
            f"Nothing was saved: {name} is transformed by {', '.join(slot.displaced)}, and this "
            f"crosswalk reads the harvested records. To use it instead, {_TO_REPLACE}. To clean "
            'what a stylesheet writes, save a crosswalk with output = "keep".'
        )
    if slot.current and chain.text is not None and request.version is None:
        raise ConflictError(
            f"Nothing was saved: {name} has the crosswalk {slot.current}, which differs from this "
            f"one. Edit it, or {_TO_REPLACE} to give it up."
        )
    is_stray = slot.path != slot.current and old and old.strip()
    if is_stray and old and TomlFile.of(slot.path, old).text != text:
        raise ConflictError(
            f"Nothing was saved: {slot.path} exists already, and differs from this crosswalk. To "
            f"use it, name it as `transform` in {source_path(name)}. To overwrite it, "
            f"{_TO_REPLACE}."
        )


def _cannot_save(chain: Chain, slot: Slot) -> str | None:
    if chain.folder_in_hub:
        return None
    name = chain.source.name
    return (
        f"The rules of {name} are kept in git or outside the hub's folder, where Stook does not "
        f"write. Save the crosswalk there as {slot.path}, and name it as `transform` under [rules] "
        f"in {source_path(name)}."
    )


def _version(chain: Chain) -> str | None:
    return None if chain.text is None else version_of(f"{chain.crosswalk}\0{chain.text}".encode())


def _in_hub(chain: Chain, path: str) -> str:
    return normalize(posixpath.join(chain.folder_in_hub or ".", path))


def _say_the_same(text: str, other: str | None) -> bool:
    """Tells whether two crosswalks differ at most in their comments and layout."""
    try:
        return other is not None and TomlFile("", text).load() == TomlFile("", other).load()
    except RulesError:
        return False


def _ending_as(old: bytes, text: str) -> str:
    return text.replace("\n", "\r\n") if b"\r\n" in old else text
