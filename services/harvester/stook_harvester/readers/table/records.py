"""Writes one row as a record."""

from collections.abc import Iterable, Iterator
from xml.sax.saxutils import escape

from stook_harvester.readers import Fact, Found, Notice, Unusable
from stook_harvester.readers.ids import hashed_id
from stook_harvester.readers.table.columns import Column
from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS

ROOT = "record"


class RowRecord:
    """Builds a row's record, and collects the warnings about it."""

    def __init__(self, origin: str, notes: Iterable[str] = ()) -> None:
        self._origin = origin
        self._notes = list(notes)
        self._forbidden: set[str] = set()

    def elements(self, column: Column, cell: str) -> str:
        """An element for each value in a cell."""
        name, elements = column.name, []
        for value in column.split(self._clean(cell)):
            if value := value.strip():
                elements.append(f"<{name}>{escape(value)}</{name}>")
        return "".join(elements)

    def finish(
        self, content: str, id_column: str | None, id_cell: str, root: str = ROOT
    ) -> Iterator[Fact]:
        record_id = " ".join(self._clean(id_cell).split()) if id_column else hashed_id(content)
        if not record_id:
            reason = f'The record has no id: there is no value under "{id_column}".'
            yield Unusable(self._origin, "no-id", " ".join([reason, *self._notes]))
            return
        if self._forbidden:
            codes = ", ".join(f"U+{ord(each):04X}" for each in sorted(self._forbidden)[:10])
            self._notes.append(f"Characters that XML forbids were taken out: {codes}.")
        for note in self._notes:
            yield Notice(f"{self._origin}: {note}", record_id)
        yield Found(record_id, self._origin, f"<{root}>{content}</{root}>")

    def _clean(self, text: str) -> str:
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if not FORBIDDEN_CHARACTERS.search(text):
            return text
        self._forbidden.update(FORBIDDEN_CHARACTERS.findall(text))
        # FileMaker ends lines and parts values with control characters: keep the words apart.
        return FORBIDDEN_CHARACTERS.sub(lambda each: " " if each[0].isspace() else "", text)
