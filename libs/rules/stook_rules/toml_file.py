"""Parses a settings file, and reports each mistake by file and line."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean
from stook_rules.errors import Place, RulesError
from stook_rules.unicode_marks import evident_encoding

Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True, slots=True)
class TomlFile:
    name: str
    text: str

    @classmethod
    def read(cls, hub: Path, name: str) -> "TomlFile":
        try:
            return cls.of(name, (hub / name).read_bytes())
        except OSError as error:
            raise InvalidError(f"{name} cannot be read: {error.strerror}.") from error

    @classmethod
    def of(cls, name: str, data: bytes) -> "TomlFile":
        try:
            return cls(name, re.sub(r"\r\n?", "\n", data.decode(evident_encoding(data) or "utf-8")))
        except UnicodeDecodeError as error:
            line = error.object.count(b"\n", 0, error.start) + 1
            problem = "this is not UTF-8. Save the file as UTF-8."
            raise RulesError(problem, Place(name, line)) from error

    def load(self) -> dict[str, Any]:
        try:
            return tomllib.loads(self.text)
        except tomllib.TOMLDecodeError as error:
            raise self._syntax_error(str(error)) from error

    def parse(self, model: type[Model]) -> Model:
        try:
            return model.model_validate(self.load())
        except ValidationError as error:
            # A misspelt key is also a missing one, and its suggestion says more.
            unknown = [each for each in error.errors() if each["type"] == "extra_forbidden"]
            mistakes = (self._explain(model, each) for each in unknown or error.errors())
            raise InvalidError("\n".join(mistakes)) from error

    def place(self, keys: Sequence[str]) -> str:
        return str(self.at(keys))

    def at(self, keys: Sequence[str]) -> Place:
        """The file, and the line of a key or else of the nearest table around it."""
        lines = _lines_of_keys(self.text)
        for length in range(len(keys), 0, -1):
            if line := lines.get(tuple(keys[:length])):
                return Place(self.name, line)
        return Place(self.name)

    def _syntax_error(self, message: str) -> RulesError:
        lines = self.text.split("\n")
        found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", message)
        problem = found[1] if found else message
        number = int(found[2]) if found and found[2] else len(self.text.rstrip().split("\n"))
        advice = ""
        unquoted = re.sub(r""""[^"]*"|'[^']*'|#.*""", "", lines[number - 1])
        if odd := re.search("[\xa0\u2000-\u200d\u202f\u3000\ufeff]", unquoted):
            advice = f" The line has a special space, U+{ord(odd[0]):04X}. Type it afresh."
        elif re.search("[\u201c\u201d\u2018\u2019]", unquoted):
            advice = ' Use straight quotes ("), not curly ones.'
        elif "\\" in lines[number - 1]:
            advice = " Write paths with / and not with \\. Put a pattern in 'single quotes'."
        elif problem == "Invalid value":
            advice = " Text goes in quotes; true and false are in lower case."
        return RulesError(f"{problem}.{advice}", Place(self.name, number))

    def _explain(self, model: type[BaseModel], error: ErrorDetails) -> str:
        keys, section = _follow(model, [part for part in error["loc"] if isinstance(part, str)])
        *tables, key = keys
        within = f" in [{'.'.join(tables)}]" if tables else ""
        context: dict[str, Any] = error.get("ctx", {})
        match error["type"]:
            case "extra_forbidden":
                known = section.model_fields
                advice = did_you_mean(key, known) or f" The keys are: {', '.join(known)}."
                problem = f'"{key}" is not a known key{within}.{advice}'
            case "missing":
                problem = f'"{key}" is missing{within}.'
            case "union_tag_not_found":
                problem = f'"kind" is missing in [{key}], as in: kind = "oai".'
            case "union_tag_invalid":
                keys.append("kind")
                kinds = context["expected_tags"].replace("'", '"')
                problem = f'"{context["tag"]}" is not a known kind. The kinds are: {kinds}.'
            case "value_error":
                problem = f'"{key}"{within} {context["error"]}.'
            case "model_type" | "model_attributes_type":
                problem = (
                    f'"{key}"{within} must be a table, with its keys under [{".".join(keys)}].'
                )
            case _:
                expected = error["msg"].removeprefix("Input ").replace("valid tuple", "list")
                problem = f'"{key}"{within} {expected}.'
        return f"{self.place(keys)}: {problem}"


@lru_cache(maxsize=64)
def _lines_of_keys(text: str) -> dict[tuple[str, ...], int]:
    lines: dict[tuple[str, ...], int] = {}
    table: list[str] = []
    for number, line in enumerate(text.split("\n"), start=1):
        if header := re.match(r"\s*\[+([^\[\],]+)\]", line):
            table = _dotted(header[1])
            lines[tuple(table)] = number
        elif key := re.match(r"([^#=]+)=", line):
            lines[(*table, *_dotted(key[1]))] = number
    return lines


def _dotted(key: str) -> list[str]:
    return [part.strip(" \t\"'") for part in key.split(".")]


def _follow(model: type[BaseModel], location: list[str]) -> tuple[list[str], type[BaseModel]]:
    """The keys in one of pydantic's locations, and the section that the last is in."""
    key, *rest = location
    if not rest:
        return [key], model
    field = model.model_fields[key]
    inner: Any = field.annotation
    if field.discriminator:
        tag, *rest = rest
        inner = next(
            m for m in get_args(inner) if tag in get_args(m.model_fields["kind"].annotation)
        )
    named = []
    if get_origin(inner) is dict and rest[1:] and rest[-1] != "[key]":  # Tables by name.
        inner, named, rest = get_args(inner)[1], rest[:1], rest[1:]
    if not (rest and isinstance(inner, type) and issubclass(inner, BaseModel)):
        return [key], model
    keys, section = _follow(inner, rest)
    return [key, *named, *keys], section
