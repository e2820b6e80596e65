"""Defines the error that stops the reading of a date. It never leaves this package."""


class UnrecognisedError(Exception):
    """Says that a value is ambiguous, impossible or not a date."""
