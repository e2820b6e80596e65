"""Crosswalks applied to one record, with no service running."""

from xml.sax.saxutils import escape

from stook_records import Record
from stook_rules.bundles.pack import collect
from stook_rules.bundles.unpack import unpack
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.engine import Owner, apply_crosswalk
from stook_rules.xml.parsing import parse

OWNER = Owner("quilts", "Example Museum")


def row(**cells):
    """A spreadsheet's row. A list stands for a repeated column."""
    pairs = ((k, e) for k, v in cells.items() for e in (v if isinstance(v, list) else [v]))
    return f"<record>{''.join(f'<{k}>{escape(v)}</{k}>' for k, v in pairs)}</record>"


def children(xml):
    """The texts of a record's children, by prefixed name."""
    found = {}
    for child in parse(xml):
        found.setdefault(f"{child.prefix}:{child.tag.partition('}')[2]}", []).append(child.text)
    return found


class Folder:
    """Rules on disk. They are run from a bundle, so a file that is not packed is not found."""

    def __init__(self, folder):
        self.folder = folder / "rules"
        self._cache = folder / "cache"

    def write(self, path, content):
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_bytes(content.encode() if isinstance(content, str) else content)

    def apply(self, crosswalk, xml, harvested_id="q1"):
        """The output and the notes."""
        self.write("crosswalks/a.toml", crosswalk)
        bundle = unpack(collect(self.folder, ["crosswalks/a.toml"]), self._cache)
        [result] = apply_crosswalk(bundle, "crosswalks/a.toml", [Record(harvested_id, xml)], OWNER)
        return result

    def fields(self, profile, xml, harvested_id="q1", more=""):
        """What a profile writes, by field. Several values make a list, and one stands alone."""
        output, _ = self.apply(f'profile = "{profile}"\n[fields]\n{more}', xml, harvested_id)
        written = children(output)
        found = {name: written[each.dc] for name, each in FIELDS.items() if each.dc in written}
        return {name: each if each[1:] else each[0] for name, each in found.items()}

    def values(self, field, rule, xml, top=""):
        """What one rule writes in Dublin Core."""
        output, _ = self.apply(f'output = "dc"\n{top}\n[fields]\n{field} = {rule}', xml)
        return children(output).get(FIELDS[field].dc, [])

    def notes(self, crosswalk, xml, kind="unrecognised"):
        return [(e.field, e.value) for e in self.apply(crosswalk, xml)[1] if e.kind == kind]
