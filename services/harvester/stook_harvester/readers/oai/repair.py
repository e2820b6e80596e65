"""Repairs specific faults in the text of one record, and says what each repair did."""

import re
from collections.abc import Callable
from html.entities import html5

from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS

_STRAY_BYTES = re.compile("[\udc80-\udcff]+")  # As `surrogateescape` leaves them.
_SOUND_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
_LITERAL = r"<!\[CDATA\[.*?\]\]>|<!--.*?-->"
_REFERENCE = re.compile(rf"{_LITERAL}|&#(?:x([0-9A-Fa-f]{{1,8}})|([0-9]{{1,8}}));", re.DOTALL)
_AMPERSAND = re.compile(
    rf"{_LITERAL}|(&)(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9A-Fa-f]+);)(\w+;)?", re.DOTALL
)
_SPACES = "\x0b\x0c"


def repair_text(text: str, entities: bool) -> tuple[str, list[str]]:
    """Repair text. With `entities`, the document declares its own, so references to them stay."""
    repairs: list[Callable[[str], tuple[str, str | None]]] = [_bytes, _characters]
    notes = []
    for repair in repairs if entities else [*repairs, _ampersands]:
        text, note = repair(text)
        if note:
            notes.append(note)
    return text, notes


def _bytes(text: str) -> tuple[str, str | None]:
    if not _STRAY_BYTES.search(text):
        return text, None
    # Beside sound UTF-8, a stray byte is part of a character that was cut in two.
    if _SOUND_NON_ASCII.search(text):
        return _STRAY_BYTES.sub("\ufffd", text), "Bytes that are not UTF-8 were replaced by \ufffd."
    legacy = text.encode(errors="surrogateescape").decode("cp1252", errors="replace")
    return legacy, "Bytes that are not UTF-8 were read as Windows-1252. `encoding` overrides that."


def _characters(text: str) -> tuple[str, str | None]:
    codes: set[int] = set()

    def drop(code: int) -> str:
        codes.add(code)
        return " " if code in map(ord, _SPACES) else ""

    def check(reference: re.Match[str]) -> str:
        if not reference.lastindex:
            return reference[0]
        code = int(reference[1], 16) if reference[1] else int(reference[2])
        return (
            drop(code) if code > 0x10FFFF or FORBIDDEN_CHARACTERS.match(chr(code)) else reference[0]
        )

    text = _REFERENCE.sub(check, FORBIDDEN_CHARACTERS.sub(lambda each: drop(ord(each[0])), text))
    names = ", ".join(f"U+{code:04X}" for code in sorted(codes)[:10])
    return text, f"Characters that XML forbids were taken out: {names}." if codes else None


def _ampersands(text: str) -> tuple[str, str | None]:
    def escape(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        if found[2] in html5:
            return "".join(f"&#{ord(each)};" for each in html5[found[2]])
        return f"&amp;{found[2] or ''}"

    repaired = _AMPERSAND.sub(escape, text)
    return repaired, None if repaired == text else "A bare & or an HTML entity was written as XML."
