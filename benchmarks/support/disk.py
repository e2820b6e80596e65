"""Measures the space that files take on disk."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from benchmarks.support.targets import show

_BLOCK_BYTES = 512


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="stook-benchmark-") as folder:
        yield Path(folder)


def used(path: Path) -> int:
    """Bytes in a file or under a folder. Holes count for nothing, and a hard link only once."""
    blocks = {}
    for each in (path, *path.rglob("*")):
        with suppress(FileNotFoundError):  # A server may remove a file meanwhile.
            status = each.lstat()
            blocks[status.st_ino] = status.st_blocks
    return sum(blocks.values()) * _BLOCK_BYTES


def show_use(parts: Counter[str], records: int) -> None:
    for name, size in (*parts.most_common(), ("in all", parts.total())):
        show(f"  disk, {name:<13}{size / 1e6:9,.1f} MB {size / records:9,.0f} bytes a record")


def show_state(hub: Path, records: int) -> None:
    """Each part of `.stook`. A database's journal counts with it."""
    parts: Counter[str] = Counter()
    for path in (hub / ".stook").glob("[!.]*"):
        parts[path.name.partition(".")[0]] += used(path)
    show_use(parts, records)
