"""Gives the examples that the API's description shows for crosswalks."""

from stook_client.models.harvester.crosswalks import (
    AbsentName,
    CrosswalkMistake,
    CrosswalkReview,
    CrosswalkSave,
    Doubt,
    FieldChange,
    FieldRule,
    ReviewedField,
    ReviewReason,
    ReviewRequest,
    SampleSize,
    ShownRecord,
    SourceCrosswalk,
    SourceField,
    Suggestion,
    SuggestionRequest,
    UnusedField,
)
from stook_client.models.transformer import UnrecognisedValue

_PATH = "crosswalks/maps.toml"
_TEXT = 'profile = "table"\n\n[fields]\ntitle = "Name"\n'
_RULE = FieldRule("crosswalk", ["Name"], False, [], [], [], [], None, True, '"Name"')
_REVIEW = CrosswalkReview(
    text=_TEXT,
    sample=SampleSize(1000, 5310, False, "harvest"),
    source_fields=[SourceField("Name", 1000, 1.0, ["A map"])],
    warnings=[],
    profile="table",
    accepted=998,
    reasons=[ReviewReason("no-link", "error", "No link", 'Add link = "URL"', "link", 2, "7")],
    fields=[ReviewedField("title", "Title", True, _RULE, 1000, 1.0, ["A map"])],
    record=ShownRecord("1", True, [], {"title": ["A map"]}, None, "2"),
    unrecognised=[UnrecognisedValue("type", "Plat", 12, "7", _PATH)],
    absent=[AbsentName(_PATH, 5, "date", "Yeer", 'Did you mean "Year"?')],
)
CROSSWALK_EXAMPLES = [
    _REVIEW,
    SourceCrosswalk("maps", _PATH, _TEXT, "9f86d081", _PATH, [], [], None, False),
    CrosswalkSave.model_validate({"text": _TEXT}),
    CrosswalkMistake(_PATH, 4, '"titel" is not one of DPLA\'s fields. Did you mean "title"?'),
    SuggestionRequest(profile="table", rights="No Copyright - United States"),
    ReviewRequest(text=_TEXT, changes={"subject": FieldChange(sources=["Keywords"], split=["|"])}),
    Suggestion(
        source="maps",
        profile="table",
        why="The records are rows of a table.",
        profiles=["contentdm", "dc", "table"],
        unsure=[Doubt("title", '"Name" may be the title.')],
        unused=[UnusedField("Donor", private=True)],
        review=_REVIEW,
    ),
]
