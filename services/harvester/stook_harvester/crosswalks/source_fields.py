"""Lists the fields of the records that a crosswalk gets, by the names that it can use."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from stook_client.models.harvester.crosswalks import SourceField
from stook_records import Loss, Record, Run
from stook_rules.crosswalk.dspace_fields import DSPACE_ROOTS, dspace_fields
from stook_rules.crosswalk.engine import metadata_root
from stook_rules.crosswalk.selectors import fold_name, text_of
from stook_rules.steps.check import inspect
from stook_rules.steps.gates import GATES
from stook_rules.steps.transform import apply_link
from stook_rules.xml.parsing import Element, XmlError, parse

_MOST_FIELDS = 500
_SAMPLES = 3
_SAMPLE_CHARACTERS = 200


@dataclass(frozen=True, slots=True, eq=False)
class Column:
    """A field of the source. `cells` has its values, by the number of each record that has any.

    `label` is its element's own name, and `within` has those of the elements around it.
    """

    name: str
    label: str
    within: Sequence[str]
    cells: dict[int, list[str]]

    @property
    def values(self) -> list[str]:
        return [value for cell in self.cells.values() for value in cell]


def crosswalk_inputs(
    folder: Path, run: Run, before: Sequence[str], records: Sequence[Record]
) -> list[Record]:
    """Takes records through the first gate and the transforms `before`. Runs in a worker."""
    inspections = inspect(folder, GATES[0], run, records)
    outcomes: list[Record | Loss] = [
        found.outcome(record) for record, found in zip(records, inspections, strict=True)
    ]
    for path in before:
        outcomes, _ = apply_link(folder, run, path, outcomes)
    return [each for each in outcomes if isinstance(each, Record) and _is_well_formed(each)]


def columns_of(records: Sequence[Record]) -> list[Column]:
    columns: dict[str, Column] = {}
    for number, record in enumerate(records):
        root = metadata_root(parse(record.xml))
        for name, element in named_elements(root):
            if name not in columns and len(columns) < _MOST_FIELDS:
                *within, own = (e.get("name") or _local(e) for e in _path(root, element))
                columns[name] = Column(name, name if root.tag in DSPACE_ROOTS else own, within, {})
            if name in columns:
                columns[name].cells.setdefault(number, []).append(text_of(element).strip())
    return list(columns.values())


def source_fields(records: Sequence[Record]) -> list[SourceField]:
    return [
        SourceField(e.name, len(e.cells), len(e.cells) / len(records), samples_of(e.values))
        for e in columns_of(records)
    ]


def samples_of(values: Iterable[str]) -> list[str]:
    """Gives a few different values, spread over all of them, and cut short if they are long."""
    distinct = list(dict.fromkeys(values))
    chosen = distinct[:: max(1, len(distinct) // _SAMPLES)][:_SAMPLES]
    return [e[:_SAMPLE_CHARACTERS] + ("…" if e[_SAMPLE_CHARACTERS:] else "") for e in chosen]


def named_elements(root: Element) -> Iterator[tuple[str, Element]]:
    """Yields each element that has text of its own, with the name or XPath that selects it."""
    # Of a DSpace field's two names, the first is the full one.
    in_dspace = {element: name for name, element in reversed(list(dspace_fields(root)))}
    for element in root.iterdescendants(etree.Element):
        if any(each and each.strip() for each in (element.text, *(e.tail for e in element))):
            yield in_dspace.get(element) or _name(root, element), element


def _path(root: Element, element: Element) -> list[Element]:
    """Gives the elements from a child of the root down to this one."""
    path = [element]
    while (parent := path[0].getparent()) is not None and parent is not root:
        path.insert(0, parent)
    return path


def _name(root: Element, element: Element) -> str:
    path, local = _path(root, element), _local(element)
    tag, code = path[0].get("tag", ""), element.get("code", "")
    if local == "subfield" and (tag + code).isalnum():
        return f"marc:datafield[@tag='{tag}']/marc:subfield[@code='{code}']"
    if local == "controlfield" and tag.isalnum():
        return f"marc:controlfield[@tag='{tag}']"
    # Some exports have the fields' names in attributes.
    names = [each.get("name", "") for each in path]
    if local == "field" and all(name and "'" not in name for name in names):
        return "/".join(f"*[@name='{name}']" for name in names)
    if len(path) > 1:
        return "_".join(map(_local, [root, *path]))
    return local if fold_name(local) else f"*[local-name()='{local}']"


def _local(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _is_well_formed(record: Record) -> bool:
    try:
        parse(record.xml)
    except XmlError:
        return False
    return True
