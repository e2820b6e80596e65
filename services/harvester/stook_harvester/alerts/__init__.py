"""Tells people when a run fails or a promotion is held."""
