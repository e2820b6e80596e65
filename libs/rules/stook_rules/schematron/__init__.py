"""Runs Schematron: parses a schema, compiles it to XSLT, and checks batches on Saxon."""

from stook_rules.schematron.validator import Schematron, check_all, load_schematron

__all__ = ["Schematron", "check_all", "load_schematron"]
