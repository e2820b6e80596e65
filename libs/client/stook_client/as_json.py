"""Turns models back into JSON, exactly as the services send them."""

from datetime import datetime

from pydantic_core import to_jsonable_python


def as_json(model: object) -> dict[str, object]:
    """Returns a model's keys in their order, with values that `json.dumps` accepts."""
    return dict(to_jsonable_python(model))


def timestamp(moment: datetime) -> str:
    """Writes a time as the APIs do, such as `2026-01-05T09:30:00Z`."""
    return str(to_jsonable_python(moment))
