"""Makes the rule for the collection's name from the names of a source's OAI-PMH sets."""

from collections.abc import Sequence
from dataclasses import dataclass

from stook_harvester.crosswalks.sampling.sample import Sample
from stook_harvester.hub.harvest_config import Harvest, OaiHarvest
from stook_records.oai import is_within

_MOST_SETS = 500


@dataclass(frozen=True, slots=True)
class SourceSets:
    """`names` has the sets that the source's records can be in. All are in the set `only`."""

    names: dict[str, str]
    only: str | None
    keep_header: bool


def source_sets(harvest: Harvest, sample: Sample, offered: dict[str, str]) -> SourceSets:
    wanted: Sequence[str] = harvest.sets if isinstance(harvest, OaiHarvest) else ()
    met = {spec for specs in sample.sets for spec in specs}
    names = {
        spec: name
        for spec, name in offered.items()
        if not wanted or any(is_within(spec, each) for each in wanted)
    }
    if len(names) > _MOST_SETS or not isinstance(harvest, OaiHarvest):
        names = {spec: name for spec, name in names.items() if spec in met or spec in wanted}
    # A feed may get more sets at any time, but files that were read whole are all there is.
    is_closed = sample.size.whole and all(sample.sets) and not isinstance(harvest, OaiHarvest)
    all_in = wanted or (list(met) if is_closed else [])
    only = all_in[0] if len(all_in) == 1 and all_in[0] in names else None
    return SourceSets(names, only, harvest.keep_header)


def collection_rule(sets: SourceSets, profile: str) -> dict[str, object] | None:
    """Gives None if a crosswalk cannot tell which set a record is in."""
    table = {"values": sets.names, "values_only": True}
    if sets.only:
        return {"value": sets.names[sets.only]}
    if sets.keep_header:
        return {"from": "../../oai:header/oai:setSpec", **table}
    if profile == "contentdm":  # Its identifiers end in the set and the item's number.
        return {"from": "$harvested_id", "match": r"([^:/]+)/\d+$", "write": "{1}", **table}
    return None
