"""Runs XSpec tests of XSLT and Schematron."""
