"""Asks a provider what it has, and drafts a source's file for it."""

from collections.abc import Callable
from contextlib import closing, suppress
from typing import TypeVar

import httpx
import tomlkit

from stook_client.models.harvester.probes import OfferedSet, Probe, ProbeRequest
from stook_client.models.harvester.settings import OAI_ARGUMENTS, Access
from stook_harvester.crosswalks.platforms import PLATFORMS, is_default_name, recognise
from stook_harvester.hub.harvest_config import OaiHarvest
from stook_harvester.readers import HarvestError
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.oai.client import OaiClient, OaiError
from stook_harvester.readers.oai.lists import token_of
from stook_harvester.readers.oai.repository import (
    identify,
    list_formats,
    list_sets,
    reports_deletions,
)
from stook_harvester.readers.oai_records import RECORD, identifier_of
from stook_records import Record
from stook_records.errors import InvalidError
from stook_records.wording import did_you_mean
from stook_rules.xml.namespaces import OAI
from stook_rules.xml.parsing import oai_metadata, serialize

Answer = TypeVar("Answer")


def probe(request: ProbeRequest, context: ReadContext) -> Probe:
    pasted = httpx.URL(request.url)
    url = pasted
    for name in OAI_ARGUMENTS.intersection(pasted.params):
        url = url.copy_remove_param(name)
    prefix = request.metadata_prefix or pasted.params.get("metadataPrefix")
    sets = list(request.sets) or [each for each in pasted.params.get_list("set") if each]
    access = request.model_dump(include=set(Access.model_fields))
    try:
        with closing(OaiClient(OaiHarvest(kind="oai", url=str(url), **access), context)) as ask:
            return _Prober(ask, request).look(prefix, sets)
    except HarvestError as error:
        raise InvalidError(str(error)) from error


class _Prober:
    def __init__(self, client: OaiClient, request: ProbeRequest) -> None:
        self._client = client
        self._request = request
        self._warnings: list[str] = []

    def look(self, prefix: str | None, chosen: list[str]) -> Probe:
        client = self._client
        identity = identify(client)
        formats = self._attempt("ListMetadataFormats", lambda: list_formats(client)) or []
        names = self._attempt("ListSets", lambda: list_sets(client)) or {}
        prefixes = [each.prefix for each in formats]
        wanted = prefix or ("oai_dc" if "oai_dc" in prefixes or not prefixes else prefixes[0])
        self._warnings += (
            f'The {kind} "{name}" is not offered.{did_you_mean(name, offered)}'
            for kind, asked, offered in [
                ("format", [wanted], prefixes),
                ("set", chosen, list(names)),
            ]
            for name in asked
            if offered and name not in offered
        )
        if not reports_deletions(identity):
            self._warnings.append(
                "It does not promise to report deletions, so each harvest is full."
            )
        records = self._attempt("ListRecords", lambda: self._sample(wanted, chosen)) or []
        profile = recognise(records, client.url).profile if records else None
        if not prefix and profile in PLATFORMS:
            richer = [each for each in PLATFORMS[profile].prefixes if each in prefixes]
            wanted, records = self._first_that_works(richer, chosen) or (wanted, records)
        sizes = self._sizes(wanted, ["", *(chosen or names)][: self._request.sizes + 1])
        organization = self._organization(" ".join(identity.name.split()))
        return Probe(
            url=client.url,
            identify=identity,
            formats=formats,
            sets=[OfferedSet(spec, name, sizes.get(spec)) for spec, name in names.items()],
            metadata_prefix=wanted,
            records=sizes.get(""),
            sample=records[0].xml if records else None,
            warnings=list(dict.fromkeys(self._warnings)),
            source_file=self._source_file(organization, wanted, chosen),
            profile=profile,
            organization=organization,
        )

    def _first_that_works(
        self, prefixes: list[str], sets: list[str]
    ) -> tuple[str, list[Record]] | None:
        """Tries each format, because servers list some that they cannot give."""
        for prefix in prefixes:
            with suppress(HarvestError):
                if records := self._sample(prefix, sets):
                    return prefix, records
        return None

    def _organization(self, name: str) -> str | None:
        if not is_default_name(name):
            return name
        problem = f'"{name}" is only the default name of its software' if name else "It has no name"
        self._warnings.append(f"{problem}. Fill in the organization: DPLA shows it with each item.")
        return None

    def _attempt(self, verb: str, ask: Callable[[], Answer]) -> Answer | None:
        try:
            return ask()
        except HarvestError as error:
            self._warnings.append(f"{verb} failed: {error}")
        return None

    def _sizes(self, prefix: str, specs: list[str]) -> dict[str, int | None]:
        sizes: dict[str, int | None] = {}

        def ask_each() -> None:
            for spec in specs:
                sizes[spec] = self._size(
                    {"metadataPrefix": prefix} | ({"set": spec} if spec else {})
                )

        self._attempt("ListIdentifiers", ask_each)
        return sizes

    def _size(self, arguments: dict[str, str]) -> int | None:
        try:
            reply = self._client.ask("ListIdentifiers", arguments)
        except OaiError as error:
            return 0 if error.code == "noRecordsMatch" else None
        token, size = token_of(reply)
        return size or None if token else len(reply.root.findall(f"*/{OAI}header"))

    def _sample(self, prefix: str, sets: list[str]) -> list[Record]:
        arguments = {"metadataPrefix": prefix} | ({"set": sets[0]} if sets else {})
        reply = self._client.ask("ListRecords", arguments)
        self._warnings += map(str, reply.notices)
        return [
            Record(identifier_of(each), serialize(root))
            for each in reply.root.iterfind(f"*/{RECORD}")
            if (root := oai_metadata(each)) is not None
        ]

    def _source_file(self, organization: str | None, prefix: str, sets: list[str]) -> str:
        harvest: dict[str, object] = {"kind": "oai", "url": self._client.url}
        harvest |= {"metadata_prefix": prefix} | ({"sets": sets} if sets else {})
        harvest |= self._request.model_dump(include=set(Access.model_fields), exclude_defaults=True)
        if organization is None:
            reminder = '# Fill in the contributor\'s name, and remove the "#":\n# organization = ""'
            return f"{reminder}\n\n{tomlkit.dumps({'harvest': harvest})}"
        return tomlkit.dumps({"organization": organization, "harvest": harvest})
