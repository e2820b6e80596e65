"""Applies a crosswalk to records."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from stook_records import Record, Run
from stook_rules.crosswalk.field_values import FieldValues, Note, field_values
from stook_rules.crosswalk.in_place import NotEditableError, RecordEditor, check_in_place
from stook_rules.crosswalk.loader import Crosswalk, load_crosswalk
from stook_rules.crosswalk.selectors import Context
from stook_rules.crosswalk.writers import write_dc, write_mods
from stook_rules.errors import RecordError
from stook_rules.xml.namespaces import NAMESPACES, OAI
from stook_rules.xml.parsing import Element, XmlError, oai_metadata, parse, serialize


@dataclass(frozen=True, slots=True)
class Owner:
    """The source that records belong to, for `$source` and `$organization`."""

    source: str = ""
    organization: str = ""

    @classmethod
    def of(cls, run: Run) -> "Owner":
        return cls(run.original_name, run.organization)


def apply_crosswalk(
    folder: Path, path: str, records: Sequence[Record], owner: Owner
) -> list[tuple[str | RecordError, list[Note]]]:
    """Gives each record's output and notes. A mistake in the file raises `RulesError`."""
    crosswalk = load_crosswalk(folder, path)
    if crosswalk.output == "keep":
        check_in_place(crosswalk)
    seen = Note("seen", path)
    results: list[tuple[str | RecordError, list[Note]]] = []
    for record in records:
        try:
            xml, found = transform_record(crosswalk, record, owner)
            results.append((xml, [seen, *found.notes]))
        except XmlError as error:
            results.append((RecordError(f"{path}: its input is not well-formed: {error}"), []))
        except etree.XPathError as error:
            results.append((RecordError(f"{path}: an XPath cannot be evaluated: {error}."), []))
        except NotEditableError as error:
            problem = f'"{error}" cannot be changed where it stands. Select it with an XPath.'
            results.append((RecordError(f"{path}: {problem}"), []))
    return results


def transform_record(crosswalk: Crosswalk, record: Record, owner: Owner) -> tuple[str, FieldValues]:
    """Gives a record's output, and the values that it was written from."""
    document = parse(record.xml)
    variables = {"link": "", "source": owner.source, "organization": owner.organization}
    context = Context(metadata_root(document), variables | {"harvested_id": record.id})
    if crosswalk.output == "keep":
        before, editor = serialize(document), RecordEditor(crosswalk, context)
        editor.edit()
        after = serialize(document)
        return record.xml if after == before else after, editor.result
    _supply_namespace(context.element)
    found = field_values(crosswalk, context)
    return (write_mods if crosswalk.output == "mods" else write_dc)(found.values), found


def metadata_root(document: Element) -> Element:
    """With `keep_header`, a record comes in its envelope. An XPath can still reach the header."""
    inner = oai_metadata(document) if document.tag == f"{OAI}record" else None
    return document if inner is None else inner


def _supply_namespace(root: Element) -> None:
    """Puts MODS and MARCXML that lack their namespace into it, so that their profiles fit."""
    is_marc = root.tag == "record" and root.find("datafield[@tag]") is not None
    if root.tag == "mods" or is_marc:
        namespace = NAMESPACES["marc" if is_marc else "mods"]
        for element in root.iter("{}*"):
            element.tag = f"{{{namespace}}}{element.tag!s}"
