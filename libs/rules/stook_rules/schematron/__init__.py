"""Schematron: a schema is parsed to typed values, compiled to XSLT and run in batches on Saxon."""

from stook_rules.schematron.validator import Schematron, check_all, load_schematron

__all__ = ["Schematron", "check_all", "load_schematron"]
