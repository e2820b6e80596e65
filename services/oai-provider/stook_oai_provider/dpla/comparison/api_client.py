"""Fetches an item from DPLA's API, version 2."""

import re
from importlib.metadata import version

import httpx
from pydantic import BaseModel, ValidationError

from stook_oai_provider.dpla.comparison.items import DplaItem
from stook_records.errors import ConflictError, OutageError
from stook_runtime.settings import Settings

_SECONDS = 30
_KEY_ADVICE = (
    "Set STOOK_DPLA_KEY, where Stook runs, to the 32 characters that DPLA sent you. "
    "To get a key, see https://pro.dp.la/developers/policies"
)


class _Reply(BaseModel):
    docs: list[DplaItem]


def fetch_item(settings: Settings, dpla_id: str) -> DplaItem | None:
    """The key goes in a header and no reply is quoted, so no message or log can hold it."""
    key = settings.dpla_key.get_secret_value().strip()
    if not re.fullmatch("[A-Za-z0-9-]{32}", key):
        raise ConflictError(f"DPLA's API needs a key. {_KEY_ADVICE}")
    url = f"{str(settings.dpla_api).rstrip('/')}/items/{dpla_id}"
    api = f"DPLA's API at {settings.dpla_api.host}"
    headers = {"Authorization": key, "User-Agent": f"Stook/{version('stook')}"}
    try:
        reply = httpx.get(url, headers=headers, timeout=_SECONDS)
    except httpx.RequestError as error:
        why = type(error).__name__
        raise OutageError(f"{api} cannot be reached ({why}). Try again later.") from None
    if reply.status_code in (401, 403):
        raise ConflictError(f"{api} refuses the key. {_KEY_ADVICE}")
    # A wrong address gives 404 too, but not as JSON.
    if reply.status_code == 404 and "json" in reply.headers.get("content-type", ""):
        return None
    try:
        docs = _Reply.model_validate_json(reply.raise_for_status().content).docs
    except (httpx.HTTPStatusError, ValidationError):
        raise OutageError(
            f"{api} answered with HTTP {reply.status_code} and no item. "
            "Try again later, or check STOOK_DPLA_API."
        ) from None
    return next((item for item in docs if item.id == dpla_id), None)
