"""Turns what a crosswalk says of one field into a `Rule`, or says what is wrong with it."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, get_args

from stook_cleaners.dates import Order
from stook_cleaners.rights import clean_rights
from stook_cleaners.text import tidy
from stook_records.wording import did_you_mean
from stook_rules.crosswalk.dpla_fields import DplaField
from stook_rules.crosswalk.replacements import Lookup, Replacement, key_of, lookup_for
from stook_rules.crosswalk.rules import PLACEHOLDER, Cleaner, Rule, Source
from stook_rules.crosswalk.selectors import Selector, compile_selector
from stook_rules.errors import Place, RulesError
from stook_rules.xml.parsing import FORBIDDEN_CHARACTERS

SOURCE_KEYS = ("from", "first", "value")
_KEYS = (
    *SOURCE_KEYS,
    *("each", "tidy", "split", "match", "write", "drop", "drop_pattern", "pattern", "replace"),
    *("join", "values", "values_only", "clean", "order", "default"),
)
_CLEANERS = (*get_args(Cleaner), "punctuation")


@dataclass(frozen=True, slots=True)
class Origin:
    """The place where a key was written, and what its file gives for understanding it."""

    place: Place
    namespaces: dict[str, str]
    read_table: Callable[[str, Place], Sequence[Replacement]]
    is_profile: bool
    profile_keys: "Callable[[str, str, Place], Keys]"  # Of a built-in profile, for one field.


# A field's keys may come from several files, since a crosswalk can add to its profile's rule.
Keys: TypeAlias = Mapping[str, tuple[object, Origin]]


def as_table(written: object) -> dict[str, object]:
    """A name or a list is short for a table with only `from`."""
    return written if isinstance(written, dict) else {"from": written}


class RuleParser:
    def __init__(self, field: DplaField, keys: Keys, place: Place, tidies: bool = True) -> None:
        self._field = field
        self._keys = keys
        self._place = place
        for key in keys:
            if key not in _KEYS:
                advice = did_you_mean(key, _KEYS) or f" The keys are: {', '.join(_KEYS)}."
                raise self._mistake(key, f"is not a known key.{advice}")
        self._tidies = self._flag("tidy", tidies)

    def parse(self, shared: Lookup | None = None) -> Rule:
        """`shared` has the replacements for the whole field. A rule inside another has none."""
        keys, field = self._keys, self._field
        if "from" in keys and "first" in keys:
            raise self._mistake("first", 'cannot stand beside "from". Use one of them.')
        for key, partner in {"replace": "pattern", "values_only": "values"}.items():
            if key in keys and partner not in keys:
                raise self._mistake(key, f'needs "{partner}" beside it.')
        source = "first" if "first" in keys else "from"
        match = self._regex("match") or (re.compile(".+", re.S) if "write" in keys else None)
        cleaner, punctuation = self._cleaners(is_whole_field=shared is not None)
        rule = Rule(
            self._place,
            each=self._selector("each", self._text("each") or "") if "each" in keys else None,
            sources=self._sources(source),
            only_first=source == "first",
            constants=self._texts("value"),
            watched="from" in keys and "each" not in keys and not keys["from"][1].is_profile,
            tidy=self._tidier(),
            # Rights that are "unknown" must not look absent, and so get the default.
            drops_placeholders=self._tidies and field.name not in ("title", "rights_uri"),
            split=self._separators(),
            match=match,
            write=self._template(match),
            drop=frozenset(map(key_of, self._texts("drop"))),
            drop_pattern=self._regex("drop_pattern"),
            pattern=self._regex("pattern"),
            replace=self._replacement(),
            join=self._text("join"),
            trims_punctuation=punctuation,
            lookup=(shared or {}) | self._lookup(),
            values_only=self._flag("values_only", False),
            cleaner=cleaner,
            order=self._order(cleaner),
            default=self._texts("default"),
        )
        self._check_constants(rule)
        return rule

    def _tidier(self) -> Callable[[str], str]:
        if not self._tidies or self._field.address:
            return str.strip
        return _tidy_rights if self._field.name == "rights_uri" else tidy

    def _mistake(self, key: str, problem: str) -> RulesError:
        return RulesError(f'In {self._field.name}, "{key}" {problem}', self._keys[key][1].place)

    def _flag(self, key: str, default: bool) -> bool:
        if key not in self._keys:
            return default
        if not isinstance(value := self._keys[key][0], bool):
            raise self._mistake(key, "must be true or false, without quotation marks.")
        return value

    def _text(self, key: str) -> str | None:
        if key in self._keys and isinstance(self._keys[key][0], list):
            raise self._mistake(key, "must be one text, and not a list.")
        return next(iter(self._texts(key)), None)

    def _texts(self, key: str) -> tuple[str, ...]:
        value = self._keys[key][0] if key in self._keys else []
        texts = []
        for each in value if isinstance(value, list) else [value]:
            if not isinstance(each, str):
                raise self._mistake(key, "must be text in quotation marks.")
            if key != "split" and FORBIDDEN_CHARACTERS.search(each):
                raise self._mistake(key, "has a control character, which XML does not allow.")
            texts.append(each)
        if key in ("value", "default"):
            return tuple(filter(None, map(str.strip, texts)))
        return tuple(texts)

    def _separators(self) -> tuple[str, ...]:
        if "" in (separators := self._texts("split")):
            raise self._mistake("split", 'must give the text between the values, such as ";".')
        return separators

    def _regex(self, key: str) -> re.Pattern[str] | None:
        try:
            return None if (text := self._text(key)) is None else re.compile(text)
        except (re.error, OverflowError, RecursionError) as error:
            raise self._mistake(key, f"is not a regular expression: {error}.") from error

    def _replacement(self) -> str:
        replacement = self._text("replace") or ""
        try:
            if pattern := self._regex("pattern"):
                pattern.sub(replacement, "")
        except (re.error, IndexError) as error:
            raise self._mistake("replace", f'does not fit "pattern": {error}.') from error
        return replacement

    def _template(self, match: re.Pattern[str] | None) -> str | None:
        template = self._text("write")
        groups = {"", *map(str, range(match.groups + 1)), *match.groupindex} if match else set()
        for name in set(PLACEHOLDER.findall(template or "")) - groups:
            raise self._mistake("write", f'has {{{name}}}, but "match" has no such group.')
        return template

    def _selector(self, key: str, written: str) -> Selector:
        origin = self._keys[key][1]
        if self._field.name == "link" and re.search(r"\$link\b", written):
            raise self._mistake(key, "cannot use $link, which is the result of this very field.")
        try:
            return compile_selector(written, origin.namespaces)
        except ValueError as error:
            raise RulesError(f"In {self._field.name}: {error}", origin.place) from error

    def _sources(self, key: str) -> tuple[Source, ...]:
        if key not in self._keys:
            return ()
        value, origin = self._keys[key]
        sources: list[Source] = []
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, str):
                sources.append(self._selector(key, each))
            elif isinstance(each, dict) and "profile" in each:
                sources.append(self._places_of_profile(key, each))
            elif isinstance(each, dict) and each.keys() & SOURCE_KEYS:
                keys = {name: (setting, origin) for name, setting in each.items()}
                inner = RuleParser(self._field, keys, origin.place, self._tidies)
                # Neither a later choice nor a part of each element is expected in every record.
                is_watched = key == "from" and "each" not in self._keys
                rule = inner.parse()
                sources.append(replace(rule, watched=rule.watched and is_watched))
            else:
                kinds = 'a name, an XPath, or a table with "from", "first" or "value"'
                raise self._mistake(key, f"must be {kinds}, or a list of them.")
        return tuple(sources)

    def _places_of_profile(self, key: str, written: dict[str, object]) -> Rule:
        """What the profile does to the values is left out, so that this rule's keys decide it."""
        origin = self._keys[key][1]
        if len(written) > 1 or not isinstance(name := written["profile"], str):
            raise self._mistake(key, 'must name a profile alone, as in { profile = "dc" }.')
        keys = origin.profile_keys(name, self._field.name, origin.place)
        places = {each: keys[each] for each in (*SOURCE_KEYS, "each", "join") if each in keys}
        return RuleParser(self._field, places, origin.place, self._tidies).parse()

    def _cleaners(self, is_whole_field: bool) -> tuple[Cleaner | None, bool]:
        is_off = "clean" in self._keys and self._keys["clean"][0] is False
        names = () if is_off else self._texts("clean")
        for name in set(names).difference(_CLEANERS):
            advice = did_you_mean(name, _CLEANERS) or f" They are: {', '.join(_CLEANERS)}."
            raise self._mistake("clean", f'names "{name}", which is not a cleaner.{advice}')
        chosen: list[Cleaner] = [each for each in get_args(Cleaner) if each in names]
        if is_whole_field and self._field.name == "rights_uri" and "rights" not in chosen:
            chosen.append("rights")  # DPLA would drop any other value.
        if len(chosen) > 1:
            raise self._mistake("clean", f"cannot be both {' and '.join(chosen)}.")
        return next(iter(chosen), None), "punctuation" in names

    def _order(self, cleaner: Cleaner | None) -> Order | None:
        if (written := self._text("order")) is None:
            return None
        if cleaner != "date":
            raise self._mistake("order", 'needs clean = "date" beside it.')
        orders: tuple[Order, ...] = get_args(Order)
        for order in orders:
            if order == written:
                return order
        raise self._mistake("order", 'must be "month-first" or "day-first".')

    def _lookup(self) -> Lookup:
        if "values" not in self._keys:
            return {}
        written, origin = self._keys["values"]
        if isinstance(written, str):
            rows = origin.read_table(written, origin.place)
        elif isinstance(written, dict) and all(isinstance(e, str) for e in written.values()):
            rows = [Replacement("", old, tidy(new)) for old, new in written.items() if tidy(new)]
        else:
            raise self._mistake("values", 'must be the path of a CSV file, or { old = "new" }.')
        return lookup_for(self._field.name, rows)

    def _check_constants(self, rule: Rule) -> None:
        for key, values in {"value": rule.constants, "default": rule.default}.items():
            for value in values:
                if key_of(value) not in rule.lookup and rule.clean(value) is None:
                    advice = f"To try a value: stook clean {rule.cleaner}"
                    raise self._mistake(key, f'is "{value}", which is not recognised. {advice}')


def _tidy_rights(text: str) -> str:
    """Keeps the markup of a link to a statement, since its address may be all that names it."""
    return text.strip() if "href" in text and clean_rights(text) else tidy(text)
