"""Keeps users, sessions and API tokens."""
