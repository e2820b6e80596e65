"""Runs one very large source: of millions of small records, or of finding aids that need fixes.

Exits with 1 if peak memory, over all processes, passes 1.5 GB or 0.1.0's. Needs
STOOK_TEST_RELEASED.
"""

import argparse
import shutil
import sys
from pathlib import Path
from random import Random

import tomlkit

from benchmarks.growth import write_plain_hub, write_rows_as_oai
from benchmarks.support.disk import scratch, show_state, used
from benchmarks.support.programs import add_alone_option, compared
from benchmarks.support.targets import MOST_MEGABYTES, MOST_MEMORY_AGAINST_RELEASED, Targets, show
from benchmarks.workloads import endpoint
from benchmarks.workloads.finding_aids import write_finding_aids
from benchmarks.workloads.hubs import run_hub
from benchmarks.workloads.vocabulary import phrase

_EXAMPLE = Path(__file__).parents[1] / "examples" / "ead"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.large", description=__doc__)
    parser.add_argument("--kind", choices=("small", "ead"), required=True)
    parser.add_argument("--records", type=int, default=4_000_000, help="how many small records")
    parser.add_argument("--files", type=int, default=6000, help="how many finding aids")
    parser.add_argument("--megabytes", type=int, default=900, help="of all the finding aids")
    add_alone_option(parser)
    options, targets = parser.parse_args(), Targets()
    programs, peaks = compared(options.alone), []
    with scratch() as hub, endpoint.serving(hub) as url:
        if options.kind == "small":
            title, records, published = "Small records", options.records, options.records
            _write_small(hub, records, url)
        else:
            title, records = "Finding aids", options.files
            published = _write_ead(hub, records, options.megabytes)
        for program in programs:
            shutil.rmtree(hub / ".stook", ignore_errors=True)
            peaks.append(run_hub(hub, title, records, published, targets, program).megabytes)
            show_state(hub, records)
    targets.at_most("Peak memory, MB", peaks[-1], MOST_MEGABYTES)
    if not options.alone:
        targets.at_most("Against 0.1.0's", peaks[-1] / peaks[0], MOST_MEMORY_AGAINST_RELEASED)
    return targets.exit_status


def _write_small(hub: Path, records: int, url: str) -> None:
    chance = Random(1)
    rows = (
        {"identifier": f"{chance.getrandbits(32):x}-{number}", "title": phrase(chance, 4)}
        for number in range(records)
    )
    write_plain_hub(hub, write_rows_as_oai(hub, rows, records, url))


def _write_ead(hub: Path, files: int, megabytes: int) -> int:
    """The example's hub, with other files and its fixes turned on. Returns how many will pass."""
    left_out = shutil.ignore_patterns("finding-aids", ".stook")
    shutil.copytree(_EXAMPLE, hub, ignore=left_out, dirs_exist_ok=True)
    path = hub / "sources" / "finding-aids.toml"
    source = tomlkit.parse(path.read_text(encoding="utf-8")).unwrap()
    source["rules"]["harvest_fixes"] = ["fixes/fixes.toml"]
    path.write_text(tomlkit.dumps(source), encoding="utf-8")

    folder = hub / "finding-aids"
    passing = write_finding_aids(folder, files, megabytes)
    largest = max(map(used, folder.iterdir()))
    show(f"{used(folder) / 1e6:,.0f} MB of files, of which the largest has {largest / 1e6:.1f} MB")
    return passing


if __name__ == "__main__":
    sys.exit(main())
