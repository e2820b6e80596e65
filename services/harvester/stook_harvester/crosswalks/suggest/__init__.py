"""Writes a first crosswalk from a sample of a source's records."""
