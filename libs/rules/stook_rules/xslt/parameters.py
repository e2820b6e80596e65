"""Checks a source's parameters against those of a stylesheet, before any record is run."""

from collections.abc import Mapping, Sequence

from lxml import etree

from stook_rules.bundles.files import XSL, RuleFile
from stook_rules.errors import RulesError
from stook_rules.saxon import engine
from stook_rules.xml import parsing


def declared(files: Sequence[RuleFile], given: Mapping[str, str]) -> dict[str, str]:
    """The given parameters that a stylesheet has, by their full names."""
    values = {}
    seen = set()
    for file in files:
        for element in file.root.iterchildren(f"{XSL}param", f"{XSL}variable"):
            name = element.get("name", "").strip()
            prefix, _, local = name.rpartition(":")
            is_required = element.get("required", "no").strip() in ("yes", "true", "1")
            if name in given and element.tag == f"{XSL}param":
                _check_type(file, element, given[name])
                values[f"{{{element.nsmap.get(prefix)}}}{local}" if prefix else name] = given[name]
            elif is_required and name not in seen:
                raise RulesError(
                    f'The parameter "{name}" needs a value. Give it one under [rules.parameters].',
                    file.place(element),
                )
            seen.add(name)
    return values


def _check_type(file: RuleFile, parameter: parsing.Element, value: str) -> None:
    """Saxon converts a static parameter as it compiles, and any other only when it is used."""
    if not (wanted := parameter.get("as")):
        return
    probe = etree.Element(f"{XSL}stylesheet", version="3.0", nsmap=parameter.nsmap)
    etree.SubElement(probe, f"{XSL}param", {"name": "p", "static": "yes", "as": wanted})
    try:
        engine.compile_text(parsing.serialize(probe), parameters={"p": value})
    except engine.SaxonError as error:
        raise RulesError(
            f'The parameter "{parameter.get("name")}" must be {wanted}, and "{value}" is not. '
            "Change it under [rules.parameters].",
            file.place(parameter),
        ) from error
