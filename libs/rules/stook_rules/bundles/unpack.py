"""Unpacks a bundle where its rules are to run."""

import tempfile
from pathlib import Path, PureWindowsPath

from stook_records.runs import Bundle
from stook_rules.bundles.files import normalize
from stook_rules.errors import RulesError


def unpack(bundle: Bundle, cache: Path) -> Path:
    """Unpack a bundle into a folder under `cache`, atomically, and return the folder."""
    folder = cache / bundle.name
    if folder.is_dir():
        return folder
    for path in bundle.files:
        if not _is_safe(path):
            raise RulesError(f"The bundle holds the unsafe path {path!r}.")
    cache.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=cache, prefix=".unpacking-") as temporary:
        draft = Path(temporary, "bundle")
        draft.mkdir()
        for path, content in bundle.files.items():
            try:
                (draft / path).parent.mkdir(parents=True, exist_ok=True)
                (draft / path).write_bytes(content)
            except OSError as error:
                raise RulesError(f"{path!r} cannot be unpacked: {error.strerror}.") from error
        try:
            draft.rename(folder)
        except OSError:
            if not folder.is_dir():  # Otherwise another process got there first.
                raise
    return folder


def _is_safe(path: str) -> bool:
    return (
        path == normalize(path)
        and path.partition("/")[0] not in ("", ".", "..")
        and "\0" not in path
        and not PureWindowsPath(path).drive
    )
