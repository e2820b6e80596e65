"""Packs rules with all that they need into a bundle."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from stook_records.limits import MIB
from stook_records.runs import Bundle
from stook_rules.bundles.files import normalize, parse_file, read, with_includes
from stook_rules.bundles.lookups import lookup_files
from stook_rules.bundles.remote import Fetcher
from stook_rules.crosswalk.loader import is_crosswalk, read_crosswalk
from stook_rules.errors import Place, RulesError
from stook_rules.fixes import fixes_in

__all__ = ["BUNDLE_BYTES", "collect", "normalize"]

BUNDLE_BYTES = 32 * MIB  # A bundle travels as one event.


def collect(folder: Path, paths: Sequence[str]) -> Bundle:
    """The named files with their includes, remote ones too, entity files and lookup files."""
    contents: dict[str, bytes] = {}
    size = 0
    fetcher = Fetcher()

    def add(path: str, wanted_at: Place | None = None) -> None:
        nonlocal size
        # A file that came as a lookup may since have had its remote includes repointed.
        size -= len(contents.get(path, b""))
        contents[path] = fetcher.read(folder, path, wanted_at)
        size += len(contents[path])
        if size > BUNDLE_BYTES:
            raise RulesError(
                f'With "{path}" the rules come to over {BUNDLE_BYTES // MIB} MiB, which is the '
                "limit. Keep lookup files in a folder that holds nothing else.",
                wanted_at,
            )

    for named in paths:
        for path, place in _needed(folder, normalize(named), fetcher):
            add(path, place)
    return Bundle(dict(sorted(contents.items())))


def _needed(folder: Path, path: str, fetcher: Fetcher) -> Iterator[tuple[str, Place | None]]:
    """Yield a rule file and each file that it needs, with the place that refers to it, if any."""
    if not path.endswith((".py", ".json", ".toml")):
        yield from _needed_by_xml(folder, path, fetcher)
        return
    yield path, None
    if is_crosswalk(folder, path):
        yield from read_crosswalk(folder, path).needs.items()
    elif path.endswith(".toml") and b"[[fix]]" in read(folder, path):
        for fix, place in fixes_in(folder, path):
            yield fix.file, place
            if not fix.file.endswith(".toml") or is_crosswalk(folder, fix.file):
                yield from _needed(folder, fix.file, fetcher)


def _needed_by_xml(
    folder: Path, named: str, fetcher: Fetcher
) -> Iterator[tuple[str, Place | None]]:
    files = with_includes(folder, named, fetcher.parse)
    yield from ((path, None) for file in files for path in (file.path, *file.entities))
    for path, place in lookup_files(folder, files):
        yield path, place
        if b"<!DOCTYPE" in fetcher.read(folder, path, place):
            # A lookup file need not be XML, and need not be well-formed if it is never read.
            with suppress(RulesError):
                entities = parse_file(folder, path, place, fetcher.read).entities
                yield from ((each, None) for each in entities)
