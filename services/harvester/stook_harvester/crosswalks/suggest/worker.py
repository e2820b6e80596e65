"""Makes a suggestion from a sample. Runs in a worker, because it runs the source's rules."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from stook_client.models.harvester.crosswalks import Doubt, UnusedField
from stook_harvester.crosswalks.platforms import PLATFORMS, recognise
from stook_harvester.crosswalks.source_fields import Column, columns_of, crosswalk_inputs
from stook_harvester.crosswalks.suggest.collections import SourceSets
from stook_harvester.crosswalks.suggest.links import link_doubts
from stook_harvester.crosswalks.suggest.matching import is_private, match_columns
from stook_harvester.crosswalks.suggest.rules import RuleDraft
from stook_harvester.crosswalks.suggest.trial import Trial
from stook_harvester.crosswalks.suggest.writer import bare_text, commented_text
from stook_records import Record, Run
from stook_records.errors import InvalidError
from stook_rules.crosswalk.engine import Owner
from stook_rules.crosswalk.loader import PROFILES
from stook_rules.crosswalk.selectors import fold_name

# MARC's leader, control fields and cataloguing source, and its subfields for codes and links.
_MARC_BOOKKEEPING = re.compile(r"^leader$|@tag='(00\d|04[02])'|@code='[0-24-8]'")


@dataclass(frozen=True, slots=True)
class Brief:
    """What is known beside the records. `before` has the transforms that they go through first."""

    before: Sequence[str]
    base_url: str
    sets: SourceSets
    profile: str | None
    rights: str | None
    id_column: str | None = None


@dataclass(frozen=True, slots=True)
class Proposal:
    text: str
    profile: str
    why: str
    unsure: list[Doubt]
    unused: list[UnusedField]


def propose(folder: Path, run: Run, path: str, brief: Brief, sample: Sequence[Record]) -> Proposal:
    """Suggests a crosswalk that is to stand at `path` among the rules in `folder`."""
    if not (records := crosswalk_inputs(folder, run, brief.before, sample)):
        raise InvalidError(
            "No record of the sample gets as far as a crosswalk would. To see what stops them: "
            f"stook try {run.source}"
        )
    return proposal_for(folder, path, brief, records, Owner.of(run))


def proposal_for(
    folder: Path, path: str, brief: Brief, records: Sequence[Record], owner: Owner
) -> Proposal:
    """As `propose`, for records as the crosswalk would get them."""
    found, columns = recognise(records, brief.base_url), columns_of(records)
    profile = brief.profile or found.profile
    why = found.why if profile == found.profile else f"The profile {profile} was asked for."

    def tried(text: str) -> Trial:
        return Trial(folder, path, text, records, owner)

    draft = RuleDraft(profile, tried(bare_text(profile, {})), columns)
    private = [each for each in columns if is_private(each)]
    if found.kind == "table":
        if profile in PROFILES:  # What a hub's own profile takes, it means to take.
            draft.withhold(private)
        draft.add_matches(match_columns(_open_to_matching(columns, private, profile)))
        if profile in PROFILES:
            draft.keep_apart()
    draft.add_separators()
    draft.add_date_order()
    draft.add_collection(brief.sets)
    if brief.rights:
        draft.add_default_rights(brief.rights)
    trial = tried(bare_text(profile, draft.rules))
    named = [each for field in draft.rules for each in draft.columns[field]]
    unused = [each for each in columns if each not in named and not trial.fields_fed_by(each)]
    if trial.share("link") < 0.5:
        draft.doubts += link_doubts([each for each in columns if each not in private], unused)
    listed = [
        UnusedField(each.name, each in private)
        for each in unused
        if not (_is_bookkeeping(each, brief.id_column) or trial.is_repeated(each))
    ]
    text = commented_text(profile, why, draft, trial, listed)
    return Proposal(text, profile, why, draft.doubts, listed)


def _open_to_matching(
    columns: Sequence[Column], private: Sequence[Column], profile: str
) -> list[Column]:
    platform = PLATFORMS.get(profile)
    if (
        platform
        and platform.known_columns
        and any(each.name.casefold() in platform.columns for each in columns)
    ):
        return []
    ignored = platform.housekeeping if platform else ()
    return [each for each in columns if each not in private and each.name not in ignored]


def _is_bookkeeping(column: Column, id_column: str | None) -> bool:
    """Tells whether nobody would look for the column among DPLA's fields."""
    is_id = id_column is not None and fold_name(column.name) == fold_name(id_column)
    return is_id or bool(_MARC_BOOKKEEPING.search(column.name))
