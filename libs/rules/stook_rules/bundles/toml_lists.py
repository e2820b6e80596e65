"""Reads rule files in TOML, each of which is one list of `[[name]]` entries."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ValidationError

from stook_records.wording import did_you_mean
from stook_rules.bundles.files import read
from stook_rules.errors import Place, RulesError

Entry = TypeVar("Entry", bound=BaseModel)

Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]


def read_toml_list(
    folder: Path, path: str, name: str, model: type[Entry]
) -> list[tuple[Entry, Place]]:
    """Read each `[[name]]` entry with its line. Raises `RulesError` for any other content.

    Raises `RulesError` for any other content.
    """
    try:
        text = read(folder, path).decode("utf-8-sig")
        content = tomllib.loads(text)
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise RulesError(f"This is not TOML in UTF-8: {error}.", Place(path)) from error
    if content.keys() != {name} or not isinstance(content[name], list):
        raise RulesError(f"This file must be a list of [[{name}]] tables.", Place(path))
    lines = (n for n, line in enumerate(text.split("\n"), 1) if line.strip().startswith("[["))
    entries = []
    for each in content[name]:
        place = Place(path, next(lines, None))
        try:
            entries.append((model.model_validate(each), place))
        except ValidationError as error:
            known = [field.alias or key for key, field in model.model_fields.items()]
            raise RulesError(_explain(error, known), place) from error
    return entries


def _explain(error: ValidationError, known: Sequence[str]) -> str:
    first = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    key = str(first["loc"][0]) if first["loc"] else ""
    if first["type"] == "extra_forbidden":
        advice = did_you_mean(key, known) or f" The keys are: {', '.join(known)}."
        return f'"{key}" is not a known key.{advice}'
    if first["type"] == "missing":
        return f'"{key}" is missing.'
    problem = first["msg"].removeprefix("Value error, ").removesuffix(".")
    return f'"{key}": {problem}.' if key else f"{problem}."
