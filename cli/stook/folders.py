"""Writing a folder of files that a service sends as one tar."""

import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from stook_records.errors import InvalidError


@contextmanager
def unpacking(folder: Path) -> Iterator[IO[bytes]]:
    """Gives a file for the tar. The folder appears only once it is whole."""
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InvalidError(f"{folder} has files in it already. Name a new or an empty folder.")
        target = folder.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        with (
            tempfile.TemporaryDirectory(prefix=f".{target.name}.", dir=target.parent) as scratch,
            tempfile.TemporaryFile(dir=scratch) as file,
        ):
            yield file
            file.seek(0)
            (draft := Path(scratch, "files")).mkdir()
            with tarfile.open(fileobj=file, mode="r|") as archive:
                while member := archive.next():
                    archive.extract(member, draft, filter="data")
                    archive.members.clear()  # type: ignore[attr-defined]  # It would only grow.
            draft.replace(target)
    except OSError as error:
        raise InvalidError(f"{folder} cannot be written: {error.strerror}.") from error
