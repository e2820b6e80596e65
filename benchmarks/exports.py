"""Measures time and memory of each kind of `stook export`, on a source and one ten times larger.

Exits with 1 if peak memory grows more than 1.3 times.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.growth import growth, write_plain_hub, write_xml
from benchmarks.support.resource_usage import Measure, measure
from benchmarks.support.targets import MOST_MEMORY_GROWTH

_EXPORTS = (
    "all.xml",
    "chunks.zip --chunk 1000",
    "each.zip",
    "each.tar.gz",
    "folder",
    "fields.csv",
    "fields.xlsx",
    "fields.jsonl",
    "fields.parquet",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.exports", description=__doc__)
    parser.add_argument("--records", type=int, default=20_000, help="in the smaller source")
    small = parser.parse_args().records
    level = True
    with tempfile.TemporaryDirectory(prefix="stook-benchmark-") as temporary:
        hubs = {size: _hub(Path(temporary, str(size)), size) for size in (small, small * 10)}
        for export in _EXPORTS:
            before, after = (_export(hub, size, *export.split()) for size, hub in hubs.items())
            level &= after.megabytes / before.megabytes <= MOST_MEMORY_GROWTH
            print(f"{export}: {growth(before, after)}", flush=True)
    return 0 if level else 1


def _hub(folder: Path, records: int) -> Path:
    folder.mkdir()
    write_plain_hub(folder, write_xml(folder, records, ""))
    measure("run", "--hub", folder)
    return folder


def _export(hub: Path, records: int, output: str, *options: str) -> Measure:
    with tempfile.TemporaryDirectory(dir=hub) as folder:
        export = measure("export", "--hub", hub, "--output", Path(folder, output), *options)
    if export.lines[0]["records"] != records:
        sys.exit(f"Not all of the {records:,} records were exported: {export.lines[0]}")
    return export


if __name__ == "__main__":
    sys.exit(main())
