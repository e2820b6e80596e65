"""Explains what a schema asks of a record, in the schema's own words."""

from collections.abc import Iterator

from stook_rules.results import RuleHelp
from stook_rules.schematron.schema import Schema, Text

_PLACEHOLDERS = {"value": "[value]", "copy": "[value]", "name": "[name]"}


def explain_schema(schema: Schema) -> Iterator[RuleHelp]:
    for pattern in schema.patterns:
        # A pattern with no prose of its own comes under the schema's.
        group = pattern.prose.title or schema.prose.title or pattern.id or ""
        background = pattern.prose.paragraphs or schema.prose.paragraphs
        for rule in pattern.rules:
            for assertion in rule.assertions:
                advice = [
                    *(_shown(each.text) for each in assertion.diagnostics),
                    rule.prose.title,
                    *rule.prose.paragraphs,
                    *background,
                    f"See {see}" if (see := assertion.labels.get("see")) else "",
                ]
                yield RuleHelp(
                    schema.path,
                    group,
                    assertion.name,
                    assertion.severity,
                    " ".join(rule.context.xpath.split()),
                    _shown(assertion.message) or " ".join(assertion.test.xpath.split()),
                    "\n".join(filter(None, advice)),
                )


def _shown(text: Text) -> str:
    parts = (part if isinstance(part, str) else _PLACEHOLDERS[part.kind] for part in text)
    return " ".join("".join(parts).split())
