"""Checks that records' links and thumbnails answer."""
