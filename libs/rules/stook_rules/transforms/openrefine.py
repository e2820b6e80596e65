"""Replays an OpenRefine operation history on records, each of which stands for a row."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from symtable import symtable
from typing import Annotated, Any

from lxml import etree
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from stook_rules.bundles.files import read
from stook_rules.errors import Place, RecordError, RulesError
from stook_rules.saxon import batching
from stook_rules.transforms.columns import cells
from stook_rules.transforms.grel import Change, compile_grel
from stook_rules.xml import parsing

_MASS_EDIT = "core/mass-edit"
_TEXT_TRANSFORM = "core/text-transform"
_BLANKED = "{urn:stook:openrefine}blanked"


class _Json(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, coerce_numbers_to_str=True)


class _Facet(_Json):
    type: str = ""
    name: str = ""
    selection: list[object] = []
    select_blank: bool = False
    select_error: bool = False
    query: str | None = None

    @property
    def narrows(self) -> bool:
        """Whether the facet limits the rows. A history also lists facets that were merely open."""
        chosen = self.selection or self.select_blank or self.select_error or self.query
        return bool(chosen) or self.type not in ("list", "text")


class _Engine(_Json):
    facets: list[_Facet] = []


class _Edit(_Json):
    old: list[str] = Field([], alias="from")
    from_blank: bool = False
    to: str


class _Operation(_Json):
    op: str
    column_name: str
    expression: str = "value"
    engine_config: _Engine = _Engine()
    edits: list[_Edit] = []
    repeat: bool = False
    repeat_count: Annotated[int, BeforeValidator(lambda count: count or 0)] = 0


@dataclass(frozen=True, slots=True)
class _Step:
    name: str
    column: str
    change: Change
    times: int


@dataclass(frozen=True, slots=True)
class OperationHistory:
    steps: Sequence[_Step]

    def apply(self, document: str) -> str | RecordError:
        try:
            root = parsing.parse(document)
        except parsing.XmlError as error:
            return batching.not_well_formed(error)
        for step in self.steps:
            try:
                for element in list(cells(root, step.column)):
                    _edit(element, step)
            except (Exception, SystemExit) as error:  # noqa: BLE001 - Jython may raise anything
                return RecordError(f"{step.name}: {type(error).__name__}: {error}")
        return parsing.serialize(root)


@lru_cache(maxsize=64)
def load_history(folder: Path, path: str) -> OperationHistory:
    """Raises `RulesError`, with the name of any operation or expression that Stook lacks."""
    try:
        operations = json.loads(read(folder, path))
    except ValueError as error:
        place = Place(path, getattr(error, "lineno", None))
        raise RulesError(f"This is not JSON: {getattr(error, 'msg', error)}.", place) from error
    if not isinstance(operations, list) or not all(isinstance(e, dict) for e in operations):
        raise RulesError(
            "This is not a list of operations. In OpenRefine, choose Undo / Redo and then Extract.",
            Place(path),
        )
    return OperationHistory(
        [_step(f"{path}, operation {n}", e) for n, e in enumerate(operations, 1)]
    )


def _step(name: str, written: dict[str, Any]) -> _Step:
    if written.get("op") not in (_MASS_EDIT, _TEXT_TRANSFORM):
        raise RulesError(
            f'{name}: "{written.get("op")}" is not supported. Stook has {_MASS_EDIT} and '
            f"{_TEXT_TRANSFORM}; leave the others out when you extract the history."
        )
    try:
        operation = _Operation.model_validate(written)
    except ValidationError as error:
        first = error.errors()[0]
        raise RulesError(f"{name}: {'.'.join(map(str, first['loc']))}: {first['msg']}.") from error
    for facet in operation.engine_config.facets:
        if facet.narrows:
            raise RulesError(
                f'{name}: The facet "{facet.name}" limits it to some rows, which is not supported. '
                "Do it again with the facet closed."
            )
    if any(edit.from_blank for edit in operation.edits):
        raise RulesError(f"{name}: fromBlank is not supported, since a blank cell has no element.")
    try:
        change = _mass_edit(operation) if operation.op == _MASS_EDIT else _expression(operation)
    except (ValueError, SyntaxError) as error:
        raise RulesError(
            f'{name}: The expression "{operation.expression}" is not supported. {error}'
        ) from error
    repeats = operation.repeat_count if operation.repeat else 0
    return _Step(name, operation.column_name, change, 1 + repeats)


def _mass_edit(operation: _Operation) -> Change:
    if operation.expression.removeprefix("grel:").strip() != "value":
        raise ValueError("A mass edit must be made on the column's own values.")
    edits = {old: edit.to for edit in operation.edits for old in edit.old}
    # An export has its white space normalized, so that is what OpenRefine may have seen.
    return lambda value: edits.get(value, edits.get(" ".join(value.split()), value))


def _expression(operation: _Operation) -> Change:
    language, _, body = operation.expression.partition(":")
    if language != "jython":
        return compile_grel(operation.expression.removeprefix("grel:"))
    source = f"def change(value):\n{textwrap.indent(body.strip(), '    ')}"
    names: dict[str, Any] = {}
    exec(source, names)
    if lacking := {"cell", "cells", "row", "rowIndex"} & _global_names(source):
        raise ValueError(f"It can use value, but not {min(lacking)}.")
    return lambda value: "" if (result := names["change"](value)) is None else str(result)


def _global_names(source: str) -> set[str]:
    [function] = symtable(source, "expression", "exec").get_children()
    return {each.get_name() for each in function.get_symbols() if each.is_global()}


def _edit(element: parsing.Element, step: _Step) -> None:
    before = value = "".join(element.itertext())
    for _ in range(step.times):
        if not value or (changed := step.change(value)) == value:
            break
        value = changed
    if value == before:
        return
    element[:] = []  # Comments, whose tails are part of the value.
    element.text = value
    if not value and (parent := element.getparent()) is not None:
        element.tag = _BLANKED
        etree.strip_elements(parent, _BLANKED, with_tail=False)
