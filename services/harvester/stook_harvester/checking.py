"""Compiling rules in a worker, only to learn of their mistakes."""

from pathlib import Path

from stook_records import Rules
from stook_rules.schematron import load_schematron
from stook_rules.xpath import compile_id_path
from stook_rules.xslt import load_stylesheet


def check_rules(folder: Path, rules: Rules) -> None:
    for path in (*rules.transform, *rules.formats.values()):
        load_stylesheet(folder, path)
    for path in (
        *rules.harvest_filter,
        *rules.harvest_report,
        *rules.transform_filter,
        *rules.transform_report,
    ):
        load_schematron(folder, path)


def check_id(expression: str) -> None:
    compile_id_path(expression)
