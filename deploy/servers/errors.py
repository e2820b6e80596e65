"""Defines the one error that `deploy/stack` shows as a message, without a traceback."""


class StackError(Exception):
    """Says what happened, where, and what to do."""
