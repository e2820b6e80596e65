"""Applies DPLA's checks to a record, and computes the id that DPLA will give it."""

import hashlib
import re
from collections.abc import Iterator

from stook_cleaners.rights_uris import accepted_form
from stook_client.models.oai_provider.preflight import Remark, Verdict
from stook_dpla.fields import RECOMMENDED, Fields
from stook_dpla.reasons import remark

_REQUIRED = {"title": "no-title", "isShownAt": "no-link", "dataProvider": "no-data-provider"}
_SINGLE = {
    "iiifManifest": "several-manifests",
    "dataProvider": "several-data-providers",
    "isShownAt": "several-links",
    "preview": "several-previews",
}
_NAMED_HOST = {"isShownAt": "link-on-ip-address", "preview": "preview-on-ip-address"}
_ON_IP_ADDRESS = re.compile(
    r"\w+://([^/?#@]*@)?(\d{1,3}(\.\d{1,3}){3}|\[[^]]*:[^]]*\])(:\d*)?([/?#]|$)"
)


def dpla_id(identifier: str, prefix: str | None) -> str:
    salted = f"{prefix}--{identifier}" if prefix else identifier
    return hashlib.md5(salted.encode(), usedforsecurity=False).hexdigest()


def judge(identifier: str, fields: Fields, prefix: str | None) -> Verdict:
    remarks = sorted([*_rights(fields), *_others(fields)], key=lambda each: each.severity)
    rejected = any(each.severity == "error" for each in remarks)
    return Verdict(identifier, dpla_id(identifier, prefix), rejected, remarks)


def kept(fields: Fields, field: str) -> list[str]:
    """The values of a field that DPLA keeps."""
    if field == "edmRights":
        return list(filter(None, map(accepted_form, fields[field])))[:1]
    values = fields[field][:1] if field in _SINGLE else fields[field]
    return [each for each in values if field not in _NAMED_HOST or not _ON_IP_ADDRESS.match(each)]


def _rights(fields: Fields) -> Iterator[Remark]:
    forms = [(uri, accepted_form(uri)) for uri in fields["edmRights"]]
    valid = [form for _, form in forms if form]
    if not valid and not fields["rights"]:
        yield remark("no-rights")
    if len(valid) > 1:
        yield remark("several-rights-uris", *valid)
    if invalid := [uri for uri, form in forms if not form]:
        yield remark("invalid-rights-uri", *invalid)
    if normalised := [f"{uri} becomes {form}" for uri, form in forms if form and form != uri]:
        yield remark("mended-rights-uri", *normalised)
    if unread := fields["unreadRights"]:
        yield remark("unread-rights", *unread)


def _others(fields: Fields) -> Iterator[Remark]:
    for field, reason in _REQUIRED.items():
        if not fields[field]:
            yield remark(reason)
    for field, reason in _SINGLE.items():
        if len(fields[field]) > 1:
            yield remark(reason, *fields[field])
    for field, reason in _NAMED_HOST.items():
        if fields[field] and not kept(fields, field):
            yield remark(reason, fields[field][0])
    yield from (remark(f"no-{field}") for field in RECOMMENDED if not fields[field])
