"""Reads a source into a stored harvest, and cuts that into batches."""
