"""Names for sources that several tests share."""

from itertools import count

_NUMBERS = count(1)


def unique_name(stem):
    """What the `name` fixture is to a test, for a fixture of a wider scope.

    Every call gives a new name, since pytest may set a module's fixture up twice on one site.
    The numbers have one width, so that no name is the start of another.
    """
    return f"{stem}-{next(_NUMBERS):04}"
