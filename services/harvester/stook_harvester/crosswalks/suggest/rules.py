"""Decides which rules a suggestion adds to its profile, and notes what is in doubt."""

import re
from collections.abc import Sequence

from stook_cleaners.rights import clean_rights
from stook_cleaners.types import DCMI_TYPES, clean_type
from stook_client.models.harvester.crosswalks import Doubt
from stook_harvester.crosswalks.source_fields import Column
from stook_harvester.crosswalks.suggest.collections import SourceSets, collection_rule
from stook_harvester.crosswalks.suggest.matching import FIRST_ONLY, Match
from stook_harvester.crosswalks.suggest.separators import LIST_FIELDS, separators
from stook_harvester.crosswalks.suggest.trial import Trial
from stook_harvester.crosswalks.suggest.values import are_flags, date_orders, meaningful, share
from stook_harvester.crosswalks.toml_text import listed, one_line, one_or_list
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.selectors import fold_name

Keys = dict[str, object]

_CLEANED = ("date", "type", "language")
_LISTED = 6
# One column may rightly feed all the fields of such a group.
_RELATED = (
    {"type", "format"},
    {"rights", "rights_uri"},
    {"place", "period"},
    {"link", "thumbnail", "manifest", "identifier"},
)


class RuleDraft:
    """`base` is a trial of the profile alone. `columns` has what each field is taken from."""

    def __init__(self, profile: str, base: Trial, columns: Sequence[Column]) -> None:
        self._profile = profile
        self._base = base
        self._matched: dict[str, list[Column]] = {}
        self.rules: dict[str, Keys] = {}
        self.doubts: list[Doubt] = []
        self.columns: dict[str, list[Column]] = {name: [] for name in FIELDS}
        for column in columns:
            for field in base.fields_fed_by(column):
                self.columns[field].append(column)

    def withhold(self, private: Sequence[Column]) -> None:
        """Keeps the profile from publishing a private column, or "Yes" and "No" as rights."""
        for field, columns in self.columns.items():
            kept = [each for each in columns if each not in private]
            if field == "rights":
                kept = [each for each in kept if not are_flags(each.values)]
            if kept != columns:
                self._take(field, kept)
                if field == "rights" and not self.columns["rights_uri"]:
                    self._take("rights_uri", kept)  # Or it would pass the same words on.

    def add_matches(self, matches: dict[str, list[Match]]) -> None:
        """Writes all of a table's matches, and for another profile those that it does not know."""
        found = {field: [each.column for each in own] for field, own in matches.items()}
        _sort_rights(found)
        _share_type_and_format(found)
        self._matched = found
        for field, columns in found.items():
            known = self.columns[field]
            if self._profile == "table":
                self._take(field, columns)
            elif FIELDS[field].address and self._base.share(field) >= 0.5:
                continue
            elif new := [each for each in columns if each not in known]:
                self._take(field, new if FIELDS[field].address else [*known, *new])
        for field, columns in found.items():
            for match in matches.get("rights" if field == "rights_uri" else field, ()):
                if match.doubt and field in self.rules and match.column in columns:
                    self.doubts.append(Doubt(field, match.doubt))

    def keep_apart(self) -> None:
        """Keeps the profile from giving a column that was matched to an unrelated field too."""
        given = {field: own for field, own in self._matched.items() if field in self.rules}
        for field, columns in self.columns.items():
            related = next((each for each in _RELATED if field in each), {field})
            foreign = {e for other, own in given.items() if other not in related for e in own}
            foreign -= set(self._matched.get(field, ()))
            # An address can follow from the link, without being taken from the link's column.
            if foreign.intersection(columns) and not FIELDS[field].address:
                self._take(field, [each for each in columns if each not in foreign])
                if foreign.intersection(self.columns[field]):  # The others had nothing fit.
                    self._take(field, [])

    def add_separators(self) -> None:
        for field in LIST_FIELDS:
            values = [value for each in self.columns[field] for value in each.values]
            is_own = field in self.rules
            known = (
                [] if is_own else listed(self._base.crosswalk.written.get(field, {}).get("split"))
            )
            if new := [each for each in separators(field, values) if each not in known]:
                self.rules.setdefault(field, {})["split"] = one_or_list([*map(str, known), *new])
            if "," in new:
                self.doubts.append(Doubt(field, "Its commas were taken to stand between values."))

    def add_date_order(self) -> None:
        proofs, ambiguous = date_orders(v for each in self.columns["date"] for v in each.values)
        if len(proofs) == 1:
            self.rules.setdefault("date", {})["order"] = order = next(iter(proofs))
            if ambiguous:
                why = f"{ambiguous} is read as {order}, because {proofs[order]} can only be so."
                self.doubts.append(Doubt("date", f"{why} Ask whether all the dates are."))
        elif ambiguous:
            why = "No date tells whether the month or the day comes first"
            why = (
                f"The dates are in both orders, as {' and '.join(proofs.values())} show"
                if proofs
                else why
            )
            advice = 'If you know, add order = "month-first" or order = "day-first".'
            self.doubts.append(Doubt("date", f"{why}, so {ambiguous} stays as written. {advice}"))

    def add_collection(self, sets: SourceSets) -> None:
        if not sets.names or self._base.share("collection") >= 0.5 or "collection" in self.rules:
            return
        if not (rule := collection_rule(sets, self._profile)):
            advice = "To name each record's collection after its set, set keep_header = true"
            self.doubts.append(Doubt("collection", f"{advice} under [harvest], and ask again."))
        elif self.columns["collection"]:  # Some records name their own.
            names = [each.name for each in self.columns["collection"]]
            self.rules["collection"] = {"first": [*names, rule]}
        else:
            self.rules["collection"] = rule

    def add_default_rights(self, uri: str) -> None:
        """Reads words in `rights_uri` too, so that the default never contradicts a record."""
        unread = [each for each in self.columns["rights"] if each not in self.columns["rights_uri"]]
        if unread and "rights" in self.rules:
            self._take("rights_uri", [*self.columns["rights_uri"], *unread])
        self.rules.setdefault("rights_uri", {})["default"] = uri

    def _take(self, field: str, columns: list[Column]) -> None:
        # The profile knows what does not belong in a field, such as "image/jpeg" in format.
        pattern = str(self._base.crosswalk.written.get(field, {}).get("drop_pattern", "(?!)"))
        pieces = {each: _pieces(each) for each in columns}
        unfit = {e for own in pieces.values() for e in own if re.search(pattern, e)}
        if unfit and not (columns := [each for each in columns if pieces[each] - unfit]):
            return
        names = [each.name for each in columns]
        keys: Keys = {"first" if field in FIRST_ONLY and names[1:] else "from": one_or_list(names)}
        if names and field in _CLEANED:
            keys["clean"] = field
        if len(dropped := sorted({e for each in columns for e in pieces[each] & unfit})) > _LISTED:
            keys["drop_pattern"] = one_line(pattern) if pattern.startswith("(?ix)") else pattern
        elif dropped:
            keys["drop"] = dropped
        self.rules[field], self.columns[field] = keys, columns


def _pieces(column: Column) -> set[str]:
    return {piece.strip() for value in column.values for piece in re.split("[;|]", value)} - {""}


def _sort_rights(found: dict[str, list[Column]]) -> None:
    """Gives `rights_uri` the columns with statements or, if none has any, all the columns."""
    columns = found.pop("rights", [])
    named = [each for each in columns if any(map(clean_rights, dict.fromkeys(each.values)))]
    named = named or columns
    sorts = {"rights": [each for each in columns if each not in named], "rights_uri": named}
    found |= {field: own for field, own in sorts.items() if own}


def _share_type_and_format(found: dict[str, list[Column]]) -> None:
    """Lets a column with words such as "Photograph" give both the type and the format."""
    plain = set(map(fold_name, DCMI_TYPES))
    if "type" not in found:
        for column in found.get("format", ()):
            if share(clean_type, meaningful(column.values)) >= 0.8:
                found.setdefault("type", [column])
    for column in found.get("type", ()):
        is_detailed = any(fold_name(each) not in plain for each in meaningful(column.values))
        if is_detailed and column not in found.get("format", ()):
            found.setdefault("format", []).append(column)
