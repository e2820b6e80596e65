"""Parses, compares and describes the XML of records."""
