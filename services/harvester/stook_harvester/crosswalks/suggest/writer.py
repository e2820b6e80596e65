"""Writes a suggestion as a crosswalk's text, with comments for the person who will edit it."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from stook_client.models.harvester.crosswalks import UnusedField
from stook_harvester.crosswalks.suggest.rules import Keys, RuleDraft
from stook_harvester.crosswalks.suggest.trial import Trial
from stook_harvester.crosswalks.toml_text import inline, key_text, listed, one_line, rule_text
from stook_records.wording import field_list
from stook_rules.crosswalk.dpla_fields import FIELDS

_WIDTH = 100
_SAMPLE_CHARACTERS = 60
_KEY_ORDER = ("from", "first", "value", "split", "match", "write", "drop", "drop_pattern", "clean")
_CLEANINGS = {
    "date": "writes each date in EDTF and as plain years",
    "type": "turns the words into DCMI types",
    "language": "turns the names into ISO 639-3 codes",
    "rights": "turns known statements into their URIs",
    "punctuation": "trims stray punctuation",
}
_TO_FILL_IN = {
    "title": 'title = "The field with the title"',
    "link": 'link = "The field with the address of the item\'s page"',
    "rights_uri": 'rights_uri = { default = "The statement that the contributor chooses" }',
}


def bare_text(profile: str, rules: Mapping[str, Keys]) -> str:
    lines = (f"{field} = {rule_text(keys)}\n" for field, keys in rules.items())
    return f"profile = {inline(profile)}\n[fields]\n{''.join(lines)}"


def commented_text(
    profile: str, why: str, draft: RuleDraft, trial: Trial, unused: Sequence[UnusedField]
) -> str:
    lines = [*_comment(f"This crosswalk says where each of DPLA's fields comes from. {why}")]
    lines += [f"profile = {inline(profile)}", ""]
    for start, private in {"Not used": False, "Not used, because they look private": True}.items():
        if names := [each.name for each in unused if each.private == private]:
            lines += [*_comment(f"{start}: {field_list(names)}"), ""]
    lines.append("[fields]")
    tables = []
    for field in FIELDS:
        keys = _in_order(draft.rules.get(field, {}))
        notes = [*_notes(field, draft, trial)]
        if isinstance(keys.get("values"), dict) and len(rule_text(keys)) > _WIDTH:
            tables += [*notes, *_as_table(field, keys), ""]
        elif keys:
            lines += [*notes, f"{field} = {rule_text(keys)}", ""]
        elif trial.share(field):
            lines += [*notes, *_from_profile(field, draft, trial), ""]
        elif field in _TO_FILL_IN and not (field == "rights_uri" and trial.share("rights")):
            lines += [*notes, f"# DPLA needs this. Add: {_TO_FILL_IN[field]}", ""]
    return "\n".join([*lines, *tables]).rstrip() + "\n"


def _notes(field: str, draft: RuleDraft, trial: Trial) -> Iterator[str]:
    sample = one_line(next(iter(trial.values(field)), ""))
    if sample[_SAMPLE_CHARACTERS:] and not FIELDS[field].address:
        sample = f"{sample[:_SAMPLE_CHARACTERS]}…"
    yield f"# {FIELDS[field].label}" + (f', such as "{sample[:200]}"' if sample else "")
    for doubt in draft.doubts:
        if doubt.field == field:
            yield from _comment(f"Check this: {doubt.message}")


def _from_profile(field: str, draft: RuleDraft, trial: Trial) -> Iterator[str]:
    """Shows the profile's rule if it is short, and otherwise only what it reads."""
    keys = trial.crosswalk.written.get(field, {})
    if keys and len(line := f"# {field} = {rule_text(keys)}") <= _WIDTH:
        yield line
    else:
        yield from _comment(_in_words(field, keys, [e.name for e in draft.columns[field]]))


def _in_words(field: str, keys: Mapping[str, object], names: Sequence[str]) -> str:
    if not names:
        how = "uses the source's organization" if field == "data_provider" else "finds this itself"
        return f'The profile {how}. To use a field instead, add: {field} = "Its name"'
    steps = [f"reads {field_list(names)}"]
    if separators := listed(keys.get("split")):
        steps.append(f"splits at {' and '.join(map(inline, separators))}")
    steps += (_CLEANINGS[str(each)] for each in listed(keys.get("clean")))
    *first, last = steps
    return f"The profile {', '.join(first)}{', and ' if first else ''}{last}."


def _as_table(field: str, keys: Keys) -> Iterator[str]:
    yield f"[fields.{field}]"
    yield from (f"{key} = {inline(value)}" for key, value in keys.items() if key != "values")
    if isinstance(values := keys["values"], dict):
        yield f"\n[fields.{field}.values]"
        yield from (f"{key_text(old)} = {inline(new)}" for old, new in values.items())


def _in_order(keys: Keys) -> Keys:
    return {key: keys[key] for key in _KEY_ORDER if key in keys} | keys


def _comment(text: str) -> list[str]:
    lines = textwrap.wrap(
        one_line(text), _WIDTH - 2, break_long_words=False, break_on_hyphens=False
    )
    return [f"# {each}" for each in lines]
