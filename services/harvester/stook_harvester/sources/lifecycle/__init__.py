"""Cloning, renaming, moving, deleting and annotating sources."""
