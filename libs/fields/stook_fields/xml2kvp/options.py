"""Reads a mapping's options, which have Combine's names and defaults."""

import json
import re
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError
from pydantic_core import from_json

from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean

_Scalar = str | bool | int | float
_Filled = Annotated[str, StringConstraints(min_length=1)]

# Each description is the end of the error message for a wrong value.
_Flag = Annotated[bool, Field(description="must be true or false")]
_Text = Annotated[str, Field(description="must be text in quotes")]
_Names = Annotated[list[str], Field(description='must be a list of names, such as ["type"]')]
_Delimiter = Annotated[
    str | Literal[False], Field(description='must be false, or a delimiter such as ";"')
]
_Targets = Annotated[
    dict[str, str | Literal[False]], Field(description="must give each key a field's name or false")
]
_BY_FIELD = 'must give each field a delimiter, such as {"dc_subject": ";"}'


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    node_delim: _Text = "_"
    ns_prefix_delim: _Text = "|"
    remove_ns_prefix: _Flag = True
    exclude_elements: _Names = []
    include_all_attributes: _Flag = False
    include_attributes: _Names = []
    exclude_attributes: _Names = []
    skip_attribute_ns_declarations: _Flag = True
    capture_attribute_values: _Names = []
    include_sibling_id: _Flag = False
    self_describing: _Flag = False
    error_on_delims_collision: _Flag = False

    copy_to: _Targets = {}
    copy_to_regex: _Targets = {}
    remove_copied_key: _Flag = True
    copy_value_to_regex: _Targets = {}
    remove_copied_value: _Flag = False
    skip_repeating_values: _Flag = True
    repeating_element_suffix_count: _Flag = False
    add_literals: dict[str, _Scalar | list[_Scalar]] = Field(
        {}, description="must give each field a value or a list of values"
    )
    concat_values_on_all_fields: _Delimiter = False
    concat_values_on_fields: dict[str, str] = Field({}, description=_BY_FIELD)
    split_values_on_all_fields: _Delimiter = False
    split_values_on_fields: dict[str, _Filled] = Field({}, description=_BY_FIELD)

    # Combine saves these with the rest, but uses them only for spreadsheets.
    multivalue_delim: _Text = "|"
    add_element_root: _Text = ""

    skip_root: Literal[False] = Field(
        False,
        description="can only be false. Combine keeps the root in its fields whatever this says. "
        'To leave it out, name it in "exclude_elements"',
    )
    include_meta: Literal[False] = Field(
        False, description="can only be false, since the mapping's file already has its settings"
    )


def read_options(document: bytes) -> Options:
    """Raises `InvalidError`."""
    try:
        given = from_json(document.removeprefix(b"\xef\xbb\xbf"), allow_inf_nan=False)
    except ValueError as error:
        raise InvalidError(f"This is not JSON: {error}.") from error
    if not isinstance(given, dict):
        raise InvalidError('A mapping is a JSON object, such as {"include_attributes": ["type"]}.')
    known = Options.model_fields
    for name in given:
        if name not in known:
            raise InvalidError(f'There is no option "{name}".{did_you_mean(name, known)}')
    try:  # As in Combine, null stands for the default.
        options = Options(**{name: value for name, value in given.items() if value is not None})
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        raise InvalidError(f'"{name}" {known[name].description}.') from error
    for pattern, target in options.copy_to_regex.items():
        _check_pattern("copy_to_regex", pattern, target or "")
    for pattern in options.copy_value_to_regex:
        _check_pattern("copy_value_to_regex", pattern, "")
    return options


def _check_pattern(option: str, pattern: str, replacement: str) -> None:
    try:
        re.sub(pattern, replacement, "")
    except (re.error, IndexError, OverflowError) as error:
        shown = json.dumps(pattern, ensure_ascii=False)
        raise InvalidError(f'In "{option}", {shown} cannot be used: {error}.') from error
