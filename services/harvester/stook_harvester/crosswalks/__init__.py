"""Suggests, reviews and saves a source's crosswalk."""
