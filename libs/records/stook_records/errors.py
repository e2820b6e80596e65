"""Defines Stook's base exceptions. Adapters translate their libraries' errors into these."""


class StookError(Exception):
    """An error whose text is written for the user: what happened, where, and what to do."""


class InvalidError(StookError):
    """A request, setting or rule cannot be used as it stands."""


class NotFoundError(StookError):
    """The thing asked for does not exist."""


class ConflictError(StookError):
    """The request is sound, but the present state does not allow it."""


class OutageError(StookError):
    """Something that Stook depends on is unavailable. The same call may succeed later."""


class EventError(StookError):
    """An event cannot be encoded or decoded."""
