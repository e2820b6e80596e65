"""Corrects a value of a source so that the correction takes effect, or says why it would not."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import takewhile
from pathlib import Path

from stook_cleaners.rights import clean_rights
from stook_cleaners.text import tidy
from stook_client.models.harvester.replacements import DROP, Replaced, ReplacementRequest
from stook_harvester.crosswalks.chain import Chain
from stook_harvester.crosswalks.sampling.from_harvest import sample_harvest
from stook_harvester.harvest.stored_harvest import stored_harvest_of
from stook_harvester.hub import Hub, Source
from stook_harvester.hub.editor import Editor, source_path
from stook_harvester.hub.toml_patch import patched
from stook_harvester.replacements.field_names import fields_behind
from stook_harvester.replacements.rule_edits import RuleEdits
from stook_harvester.replacements.table_text import with_replacements
from stook_harvester.replacements.trial import try_correction
from stook_records import Run
from stook_records.errors import InvalidError
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_rules.crosswalk.field_values import FieldValues
from stook_rules.crosswalk.loader import Crosswalk
from stook_rules.crosswalk.replacements import Lookup, key_of
from stook_rules.crosswalk.rules import Remarks
from stook_rules.toml_file import TomlFile
from stook_runtime.service import Context

_EXAMPLES = {
    "date": "1923, 1923-05-04 or ca. 1920",
    "type": "Image, Text, Sound, MovingImage or PhysicalObject",
    "language": "English or eng",
    "rights": "No Copyright - United States or CC BY 4.0",
}


class Replacer:
    """A field's name from the index, such as dc_type, means a value of the output.

    A crosswalk's name for it, such as type, means a value that its cleaner has not yet seen.
    """

    def __init__(self, context: Context, hub: Hub, editor: Editor) -> None:
        self._context = context
        self._hub = hub
        self._editor = editor

    def replace(self, name: str, request: ReplacementRequest) -> Replaced:
        self._hub.source(name)
        new = tidy(request.replacement)
        if not (tidy(request.value) and new):
            raise InvalidError(f"Give a value and its replacement. To leave a value out: {DROP}")
        new = DROP if new.casefold() == DROP else new
        # Corrections take turns. Any other edit made meanwhile is noticed by its version.
        with self._context.database.lock(f"hub.replacements.{name}"):
            return self._replace(name, request.model_copy(update={"replacement": new}))

    def _replace(self, name: str, request: ReplacementRequest) -> Replaced:
        settings = self._editor.read(source_path(name))
        chain = Chain(self._context, self._hub, self._hub.source(name))
        if not chain.folder_in_hub:
            raise InvalidError(
                f"The rules of {name} are kept in git or outside the hub's folder, where Stook "
                "does not write. Add the row to a table of replacements there."
            )
        edits = RuleEdits(self._context, self._hub, self._editor, chain)
        before, tables = edits.bundle(), []
        for field in _fields_to_correct(edits, request):
            tables += _correct(edits, field, request)
        done = Replaced(name, request.field, request.value, request.replacement, None, False, [])
        if not tables:
            return done
        also = self._try(chain.source, before, edits.bundle(), request)
        changes = edits.changes()
        if edits.transforms != chain.paths:
            file = TomlFile.of(settings.path, settings.text.encode())
            text = patched(file, {"rules": {"transform": edits.transforms}})
            text = text.replace("\n", "\r\n") if "\r\n" in settings.text else text
            changes.append((settings.path, text, settings.version))
        self._editor.write_together(changes)
        return replace(done, table=edits.in_hub(tables[0]), changed=True, also=also)

    def _try(
        self,
        source: Source,
        before: tuple[Path, Run],
        after: tuple[Path, Run],
        request: ReplacementRequest,
    ) -> list[str]:
        """Refuses a correction that the stored records show to fail. Gives the other spellings."""
        database, value = self._context.database, request.value
        if not (stored := stored_harvest_of(database, source.name)):
            return []
        sample = sample_harvest(database, stored.id, source.config.harvest.keep_header)
        work = partial(try_correction, before, after, request.field, value)
        effect = self._context.workers.call(work, sample.records)
        if effect.remains and value != request.replacement:
            raise InvalidError(
                f'Nothing was saved: {request.field} would still have "{value}". It comes from a '
                "fix, a field mapping or another rule that a table of replacements does not reach."
            )
        if sample.size.whole and not effect.changes_any:
            raise InvalidError(
                f"Nothing was saved: this would change no record of {source.name}. Check that "
                f'{request.field} has "{value}", and that the replacement gives something else.'
            )
        return effect.also


def _fields_to_correct(edits: RuleEdits, request: ReplacementRequest) -> list[str]:
    fields = fields_behind(request.field)
    if len(fields) == 1:
        return fields
    if "rights_uri" in fields and request.value.startswith("http") and clean_rights(request.value):
        return ["rights_uri"]
    last = edits.crosswalks().get(len(edits.transforms) - 1)
    if last and last.output != "keep":  # It moves words from rights_uri to rights, so both count.
        return [each for each in fields if each in last.rules] or fields
    written = [e for e in edits.crosswalks().values() if e.output != "keep"] if last else []
    fields = [each for each in fields if each != "rights_uri"]
    return [each for each in fields if all(each in e.rules for e in written)] or fields


def _correct(edits: RuleEdits, field: str, request: ReplacementRequest) -> list[str]:
    """Makes the edits for one field. Gives the table, unless the rules say so already."""
    crosswalks = edits.crosswalks()
    place = _place(crosswalks, len(edits.transforms), field, is_output=request.field not in FIELDS)
    crosswalk = None if place is None else crosswalks[place]
    rule = crosswalk.rules.get(field) if crosswalk else None
    if place is not None and crosswalk and rule:
        _check_values(crosswalk, field, request)
        if edits.change_listed(place, field, request.value, request.replacement):
            return _correct(edits, field, request) or [edits.transforms[place]]
    lookup = rule.lookup if rule else {}
    if not (wanted := _new_entries(lookup, request)):
        return []
    if place is not None and crosswalk:
        table = edits.table_for(place, crosswalk, field)
    else:
        place, table = len(edits.transforms), edits.add_last_crosswalk()
    for key, values in wanted.items():
        value = tidy(request.value) if key == key_of(request.value) else key
        edits.texts[table] = with_replacements(
            table, edits.text(table), field, value, values or [DROP]
        )
    edited = edits.crosswalks()[place]
    if field not in edited.rules or not wanted.items() <= edited.rules[field].lookup.items():
        raise InvalidError(
            f"Nothing was saved: the rule for {field} has `values` of its own, which come first. "
            "They are in a profile, or in a file that other sources use too. Change them in the "
            "workbench."
        )
    _check_values(edited, field, request)
    return [table]


def _place(
    crosswalks: Mapping[int, Crosswalk], length: int, field: str, is_output: bool
) -> int | None:
    """Gives the place of the crosswalk to change, or None if a new one must end the transforms."""
    having = [at for at, each in crosswalks.items() if field in each.rules]
    cleaning = [at for at in having if crosswalks[at].rules[field].cleaner]
    if cleaning and not is_output:
        return cleaning[-1]
    last = list(takewhile(crosswalks.__contains__, reversed(range(length))))
    for at in last:
        if at in having:
            return at
        if crosswalks[at].output != "keep":
            raise InvalidError(f"Nothing was saved: {crosswalks[at].path} gives {field} no value.")
    return last[0] if last else None


def _new_entries(lookup: Lookup, request: ReplacementRequest) -> Lookup:
    """Gives the entries that must change: the value's own, and those that lead to the value."""
    key, new = key_of(request.value), [] if request.replacement == DROP else [request.replacement]
    wanted = {
        other: list(dict.fromkeys(e for v in values for e in (new if key_of(v) == key else [v])))
        for other, values in lookup.items()
    }
    return {k: values for k, values in (wanted | {key: new}).items() if lookup.get(k) != values}


def _check_values(crosswalk: Crosswalk, field: str, request: ReplacementRequest) -> None:
    rule, value, new = crosswalk.rules[field], request.value, request.replacement
    if rule.cleaner and request.field not in FIELDS and value in (rule.clean(value) or ()):
        raise InvalidError(
            f'Nothing was saved: "{value}" is what the {rule.cleaner} cleaner writes, and it can '
            "stand for many of the source's own values. Replace one of those instead, in the "
            f"field {field}."
        )
    may_be_words = field == "rights_uri" and request.field != field and not clean_rights(value)
    if new == DROP or may_be_words:
        return
    if rule.cleaner and rule.clean(new) is None:
        raise InvalidError(
            f'Nothing was saved: the {rule.cleaner} cleaner does not recognise "{new}" either. '
            f"Give a value such as {_EXAMPLES[rule.cleaner]}."
        )
    if not FieldValues(crosswalk).settle(field, [new], Remarks()):
        raise InvalidError(f'Nothing was saved: {field} must be a web address, and "{new}" is not.')
