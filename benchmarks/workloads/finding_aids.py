"""Writes EAD files of very unequal size, with the faults that examples/ead finds."""

import math
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import NormalDist

from benchmarks.workloads.vocabulary import NAMES, draw, phrase, prose, year

_SPREAD = 1.3  # Of 6,000 files in 900 MB, half are under 65 kB and the largest has 8.6 MB.
_FAULTS = ("no-level", "no-normal", "date-in-title", "empty-paragraph")
_FILES_WITH_A_FAULT = 0.2  # For each fault, so that three files in five need some fix.
_COMPONENTS_WITH_IT = 0.25
_FILES_PAST_FIXING = 0.01
_UNTITLED = '<c level="item"><did><container type="box">1</container></did></c>\n'
_END = "</dsc>\n</archdesc>\n</ead>\n"


def write_finding_aids(folder: Path, files: int, megabytes: int) -> int:
    """Returns how many of them pass the check once they are fixed."""
    folder.mkdir()
    chance, passing = Random(1), 0
    sizes = NormalDist(0, _SPREAD)
    weights = [math.exp(sizes.inv_cdf((number + 0.5) / files)) for number in range(files)]
    chance.shuffle(weights)
    scale = megabytes * 1e6 / sum(weights)
    for number, weight in enumerate(weights):
        passes = chance.random() >= _FILES_PAST_FIXING
        passing += passes
        parts = [*_parts(chance, number, weight * scale), "" if passes else _UNTITLED, _END]
        (folder / f"{number:05}.xml").write_text("".join(parts), encoding="utf-8")
    return passing


def _parts(chance: Random, number: int, room: float) -> Iterator[str]:
    faults = [fault for fault in _FAULTS if chance.random() < _FILES_WITH_A_FAULT]
    yield (part := _start(chance, number))
    while (room := room - len(part)) > 0:
        files = "".join(
            _component(chance, [each for each in faults if chance.random() < _COMPONENTS_WITH_IT])
            for _ in range(min(chance.randint(5, 80), 1 + int(room) // 300))
        )
        title = f"<did><unittitle>{phrase(chance, 3)}</unittitle></did>"
        yield (part := f'<c level="series">{title}\n{files}</c>\n')


def _start(chance: Random, number: int) -> str:
    name = draw(chance, NAMES)
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9">
<eadheader><eadid>ms{number:05}</eadid>
<filedesc><titlestmt><titleproper>A guide to the papers of {name}</titleproper></titlestmt>
</filedesc></eadheader>
<archdesc level="collection">
<did><unittitle>Papers of {name}</unittitle><origination>{name}</origination></did>
<bioghist><p>{prose(chance, chance.randint(2, 12))}</p></bioghist>
<dsc>
"""


def _component(chance: Random, faults: list[str]) -> str:
    level = "" if "no-level" in faults else ' level="file"'
    first = year(chance)
    last = first + chance.randint(1, 15)
    normal = "" if "no-normal" in faults else f' normal="{first}/{last}"'
    date = f"<unitdate{normal}>{first}-{last}</unitdate>"
    inside, after = (date, "") if "date-in-title" in faults else ("", date)
    notes = f"<p>{prose(chance, chance.randint(1, 4))}</p>" if chance.random() < 0.2 else ""
    notes += "<p/>" if "empty-paragraph" in faults else ""
    return f"""  <c{level}>
    <did>
      <unittitle>{phrase(chance, chance.randint(2, 9))}{inside}</unittitle>{after}
      <container type="box">{chance.randint(1, 120)}</container>
      <container type="folder">{chance.randint(1, 40)}</container>
    </did>{notes and f"<scopecontent>{notes}</scopecontent>"}
  </c>
"""
