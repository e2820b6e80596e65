"""Clones, renames, moves, deletes and annotates sources."""
