"""Rule files in TOML, each a list of tables."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BaseModel, BeforeValidator, ValidationError

from stook_records.wording import did_you_mean
from stook_rules.bundles.files import read
from stook_rules.errors import Place, RulesError

Table = TypeVar("Table", bound=BaseModel)

Names = Annotated[tuple[str, ...], BeforeValidator(lambda v: [v] if isinstance(v, str) else v)]


def read_tables(
    folder: Path, path: str, name: str, model: type[Table]
) -> list[tuple[Table, Place]]:
    """Each `[[name]]` of a file that has nothing else, with its line. Raises `RulesError`."""
    try:
        text = read(folder, path).decode("utf-8-sig")
        content = tomllib.loads(text)
    except (UnicodeDecodeError, tomllib.TOMLDecodeError) as error:
        raise RulesError(f"This is not TOML in UTF-8: {error}.", Place(path)) from error
    if content.keys() != {name} or not isinstance(content[name], list):
        raise RulesError(f"This file must be a list of [[{name}]] tables.", Place(path))
    lines = (n for n, line in enumerate(text.split("\n"), 1) if line.strip().startswith("[["))
    tables = []
    for each in content[name]:
        place = Place(path, next(lines, None))
        try:
            tables.append((model.model_validate(each), place))
        except ValidationError as error:
            known = [field.alias or key for key, field in model.model_fields.items()]
            raise RulesError(_explain(error, known), place) from error
    return tables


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
