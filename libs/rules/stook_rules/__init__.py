"""Parses XML safely, and bundles and runs a hub's rules: XSLT, Schematron and others."""
