"""Runs validations that are queries on a record's fields, in the syntax of a search."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import BaseModel, ConfigDict, StringConstraints

from stook_fields.expressions import EVERYTHING, Expression, Not, matches
from stook_fields.mapping import map_fields
from stook_fields.syntax import parse_query
from stook_records import Finding, Record
from stook_records.errors import InvalidError
from stook_records.records import Severity
from stook_rules.bundles.toml_lists import read_toml_list
from stook_rules.errors import Place, RulesError
from stook_rules.results import RuleHelp
from stook_rules.verdicts import Verdict
from stook_rules.xml.positions import Positions

_Text = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class _Entry(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: _Text
    must_match: str | None = None
    must_not_match: str | None = None
    message: _Text
    severity: Severity = "error"


@dataclass(frozen=True, slots=True)
class _Rule:
    passes: Expression
    finding: Finding
    advice: str


class FieldQueries:
    def __init__(self, folder: Path, path: str) -> None:
        self._rules: dict[str, _Rule] = {}
        for entry, place in read_toml_list(folder, path, "rule", _Entry):
            if entry.id in self._rules:
                raise RulesError(f'An earlier rule has the id "{entry.id}" too.', place)
            self._rules[entry.id] = _rule(entry, place)

    def check(self, record: Record, parsed: Positions) -> Verdict:
        fields = map_fields(parsed.root)
        return [rule.finding for rule in self._rules.values() if not matches(rule.passes, fields)]

    def describe(self) -> list[RuleHelp]:
        return [
            RuleHelp(r.finding.file, "", name, r.finding.severity, "/", r.finding.message, r.advice)
            for name, r in self._rules.items()
        ]


def _rule(entry: _Entry, place: Place) -> _Rule:
    queries = [each for each in (entry.must_match, entry.must_not_match) if each is not None]
    if len(queries) != 1:
        raise RulesError('A rule needs "must_match" or "must_not_match", but not both.', place)
    try:
        expression = parse_query(queries[0])
    except InvalidError as error:
        raise RulesError(str(error), place) from error
    if expression == EVERYTHING:
        raise RulesError("The query has nothing to look for, so every record matches it.", place)
    message = " ".join(entry.message.split())
    finding = Finding(place.file, entry.id, None, entry.severity, message, "/", None)
    query = " ".join(queries[0].split())
    if entry.must_match:
        return _Rule(expression, finding, f"A record must match the query: {query}")
    return _Rule(Not(expression), finding, f"A record must not match the query: {query}")
