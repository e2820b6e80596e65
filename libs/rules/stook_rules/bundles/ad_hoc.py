"""Bundles rules that are named on a command line, or that have unsaved edits."""

import os
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from stook_records import Bundle
from stook_rules.bundles.files import is_inside, normalize, read
from stook_rules.bundles.pack import collect
from stook_rules.errors import MissingFileError, OutsideError, RulesError

_LEVELS_UP = 4


def collect_around(
    files: Sequence[Path], pack: Callable[[Path, list[str]], Bundle] = collect
) -> tuple[Bundle, list[str]]:
    """Bundle the files from the smallest folder that holds all they need.

    Also return their paths in the bundle.
    """
    for file in files:
        if not file.is_file():
            raise RulesError(f"There is no file {file}.")
    whole = [each.resolve() for each in files]
    start = Path(os.path.commonpath([each.parent for each in whole]))
    *nearer, furthest = [start, *start.parents][: _LEVELS_UP + 1]

    def gather(root: Path) -> tuple[Bundle, list[str]]:
        paths = [each.relative_to(root).as_posix() for each in whole]
        return pack(root, paths), paths

    for root in nearer:
        try:
            return gather(root)
        except OutsideError:
            continue
        except MissingFileError as error:
            if not error.also_wanted:  # Otherwise its path may start at a folder further up.
                raise
    return gather(furthest)


@contextmanager
def edited(
    root: Path,
    edits: Mapping[str, str],
    paths: Sequence[str],
    pack: Callable[[Path, Sequence[str]], Bundle] = collect,
) -> Iterator[Path]:
    """Yield a folder with all that the rules at `paths` need, with `edits` applied to it."""
    if not edits:
        yield root
        return
    with tempfile.TemporaryDirectory(prefix="stook-") as temporary:
        copy = Path(temporary)

        def write(path: str, content: bytes) -> None:
            if not is_inside(copy, path):
                raise OutsideError(f"{path} is outside the rules folder.")
            try:
                (copy / path).parent.mkdir(parents=True, exist_ok=True)
                (copy / path).write_bytes(content)
            except OSError as error:
                raise RulesError(f'"{path}" is no name for a file: {error.strerror}.') from error

        for named in paths:
            with suppress(RulesError):  # The edit may correct this error.
                for path, content in pack(root, [named]).files.items():
                    write(path, content)
        for path, text in edits.items():
            write(normalize(path), text.encode())
        while True:
            try:
                pack(copy, paths)
                break
            except MissingFileError as error:
                other = error.also_wanted
                is_there = other and is_inside(root, other) and (root / other).is_file()
                wanted = other if is_there else error.wanted
                write(wanted, read(root, wanted, error.place))
        yield copy
