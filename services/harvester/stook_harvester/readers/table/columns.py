"""Works out from a column's header its element's name, its separator, and whether it has ids."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from stook_harvester.hub.harvest_config import EVERY_COLUMN, TableHarvest
from stook_records.wording import did_you_mean
from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS

_NAME_LENGTH = 500
_REMEMBERED = 20_000  # More than a sheet has columns. The keys of JSON can be endless.
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff]")
_SPACING = re.compile(r" |(?<=[^\W_])_+(?=[^\W_])")
_NOT_IN_NAMES = re.compile(
    "[^A-Za-z0-9_.\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u037d\u037f-\u1fff\u3001-\ud7ff-]+"
)
_NOT_AT_START = re.compile("^(?=[0-9.\u0300-\u036f-]|$)")


def tidy(title: str) -> str:
    """Remove invisible characters and extra spaces from a header."""
    spaced = " ".join(title[:_NAME_LENGTH].split())
    visible = _INVISIBLE.sub("", FORBIDDEN_CHARACTERS.sub("", spaced))
    return unicodedata.normalize("NFC", visible).strip()


def fold(title: str) -> str:
    """Reduce a header to a key that all its spellings share."""
    return _SPACING.sub("", tidy(title)).casefold()


def _element_name(title: str) -> str:
    return _NOT_AT_START.sub("_", _NOT_IN_NAMES.sub("_", tidy(title)))


@dataclass(frozen=True, slots=True)
class Column:
    """`path` tells a key inside a JSON object from others of its name."""

    name: str
    path: str
    separator: str | None

    def split(self, cell: str) -> list[str]:
        return cell.split(self.separator) if self.separator else [cell]


class Columns:
    """The columns of one file."""

    def __init__(self, config: TableHarvest, spellings: Mapping[str, str]) -> None:
        self.id = config.id
        self.exported = config.exported
        self.spellings = dict(spellings)
        self._renamed = {fold(new): new for new in config.columns.values()}
        self._renamed |= {fold(old): new for old, new in config.columns.items()}
        self._expected = set(map(_element_name, [*config.columns, *config.columns.values()]))
        self._separators = {fold(title): each for title, each in config.separator.items()}
        self._unmet = {fold(title): title for title in config.separator if title != EVERY_COLUMN}
        self._id_path = config.id and fold(config.id)
        self._met: dict[tuple[str, str], Column] = {}
        self._adapted: dict[str, str] = {}

    def is_id(self, title: str) -> bool:
        return self._id_path in self._aliases(fold(title))

    def has_ids(self, column: Column) -> bool:
        return self._id_path in self._aliases(column.path)

    def named(self, title: str, parent: Column | None = None) -> Column:
        within = f"{parent.path}." if parent else ""
        if column := self._met.get((within, title)):
            return column
        path = within + fold(title)
        column = Column(self._spell(title, path), path, self._separator(path))
        if len(self._met) < _REMEMBERED and len(title) <= _NAME_LENGTH:
            self._met[within, title] = column
        return column

    def remarks(self) -> Iterator[str]:
        """What to warn of, once the file is read."""
        for title, name in self._adapted.items():
            yield (
                f'The column "{title}" was read as <{name}>, the spelling that is already in use. '
                "`columns` in [harvest] sets another."
            )
        for title in self._unmet.values():
            advice = did_you_mean(title, (tidy(met) for _, met in self._met))
            yield f'`separator` names the column "{title}", which is not there.{advice}'

    def _aliases(self, path: str) -> tuple[str, ...]:
        """Settings may call a column by its old name or its new one."""
        return (path, fold(self._renamed[path])) if path in self._renamed else (path,)

    def _spell(self, title: str, path: str) -> str:
        own = _element_name(title)
        if path in self._renamed:
            name = _element_name(self._renamed[path])
            adapted = own not in self._expected
        elif self.exported:  # Two fields' names may differ only in case.
            return own
        else:
            if len(self.spellings) < _REMEMBERED:
                self.spellings.setdefault(path, own)
            name = self.spellings.get(path, own)
            adapted = name != own
        if adapted and len(self._adapted) < _REMEMBERED:
            self._adapted[tidy(title)] = name
        return name

    def _separator(self, path: str) -> str | None:
        aliases = self._aliases(path)
        for alias in aliases:
            if alias in self._separators:
                self._unmet.pop(alias, None)
                return self._separators[alias]
        return None if self._id_path in aliases else self._separators.get(EVERY_COLUMN)
