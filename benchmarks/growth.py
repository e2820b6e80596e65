"""Measures time and memory of `stook run` on a source of each kind, and one ten times larger.

Exits with 1 if time grows more than 12 times, or peak memory more than 1.3 times.
"""

import argparse
import csv
import random
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import tomlkit

from benchmarks.support.disk import scratch
from benchmarks.support.resource_usage import Measure, measure
from benchmarks.support.targets import MOST_MEMORY_GROWTH
from benchmarks.workloads import endpoint
from stook_rules.xml.namespaces import NAMESPACES

_MOST_TIME = 12
_PREFIXES = " ".join(f'xmlns:{each}="{NAMESPACES[each]}"' for each in ("oai_dc", "dc"))
_WORDS = {"title": 6, "creator": 2, "subject": 3, "description": 80}

Row = dict[str, str]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.growth", description=__doc__)
    parser.add_argument("--records", type=int, default=20_000, help="in the smaller source")
    small = parser.parse_args().records
    level = True
    for write in (write_oai, write_xml, write_csv):
        before, after = _run(write, small), _run(write, small * 10)
        level &= after.seconds / before.seconds <= _MOST_TIME
        level &= after.megabytes / before.megabytes <= MOST_MEMORY_GROWTH
        print(f"{write.__name__.removeprefix('write_')}: {growth(before, after)}", flush=True)
    return 0 if level else 1


def growth(before: Measure, after: Measure) -> str:
    time, memory = after.seconds / before.seconds, after.megabytes / before.megabytes
    return (
        f"{before.seconds:.1f} s to {after.seconds:.1f} s ({time:.1f}x), "
        f"{before.megabytes:.0f} MB to {after.megabytes:.0f} MB ({memory:.2f}x)"
    )


def _run(write: Callable[[Path, int, str], Row], records: int) -> Measure:
    with scratch() as hub, endpoint.serving(hub) as url:
        write_plain_hub(hub, write(hub, records, url))
        run = measure("run", "--hub", hub)
    if run.lines[0]["published"] != records:
        sys.exit(f"Not all of the {records:,} records were published: {run.lines[0]}")
    return run


def write_plain_hub(hub: Path, harvest: Row) -> None:
    """A hub of one source, with no rules."""
    (hub / "sources").mkdir()
    (hub / "hub.toml").touch()
    (hub / "sources" / "large.toml").write_text(tomlkit.dumps({"harvest": harvest}))


def _rows(records: int) -> Iterator[Row]:
    chance = random.Random(1)
    words = [chance.randbytes(4).hex() for _ in range(20_000)]
    for number in range(records):
        text = {name: " ".join(chance.choices(words, k=size)) for name, size in _WORDS.items()}
        yield {"identifier": f"{chance.getrandbits(32):x}-{number}", **text}


def _dc(row: Row) -> str:
    children = "".join(f"<dc:{name}>{text}</dc:{name}>" for name, text in row.items())
    return f"<oai_dc:dc {_PREFIXES}>{children}</oai_dc:dc>\n"


def write_oai(hub: Path, records: int, url: str) -> Row:
    return write_rows_as_oai(hub, _rows(records), records, url)


def write_rows_as_oai(hub: Path, rows: Iterator[Row], count: int, url: str) -> Row:
    listed = (
        f"<record><header><identifier>{row['identifier']}</identifier></header>"
        f"<metadata>{_dc(row)}</metadata></record>"
        for row in rows
    )
    endpoint.write_records(hub, "large", listed, count)
    return {"kind": "oai", "url": f"{url}/large"}


def write_xml(hub: Path, records: int, _: str) -> Row:
    with (hub / "large.xml").open("w") as file:
        file.write("<all>")
        file.writelines(map(_dc, _rows(records)))
        file.write("</all>")
    return {"kind": "xml", "path": "large.xml", "record": "dc", "id": "dc:identifier"}


def write_csv(hub: Path, records: int, _: str) -> Row:
    with (hub / "large.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, ["identifier", *_WORDS])
        writer.writeheader()
        writer.writerows(_rows(records))
    return {"kind": "table", "path": "large.csv", "id": "identifier"}


if __name__ == "__main__":
    sys.exit(main())
