"""Suggestions for a few records, with no service running."""

import tomllib

import pytest

from stook_harvester.crosswalks.suggest.collections import SourceSets
from stook_harvester.crosswalks.suggest.worker import Brief, proposal_for
from stook_records import Record
from tests.support.crosswalks import OWNER, row


@pytest.fixture
def propose(tmp_path):
    def ask(*documents, profile=None, **more):
        brief = Brief([], "", SourceSets({}, None, False), profile, None, **more)
        records = [Record(str(number), each) for number, each in enumerate(documents)]
        return proposal_for(tmp_path, "a.toml", brief, records, OWNER)

    return ask


def rules(proposal):
    return tomllib.loads(proposal.text)["fields"]


def test_a_column_that_is_the_title_is_not_the_format_too(propose):
    assert rules(propose(row(Object_Name="Main Street at night"))) == {"title": "Object_Name"}
    beside_a_title = propose(row(Title="Main Street", Object_Name="Postcard"))
    assert rules(beside_a_title)["format"] == "Object_Name"


def test_the_profile_does_not_give_a_matched_column_to_an_unrelated_field(propose):
    found = propose(row(Title="The mill", Studio="https://example.org/1"), profile="pastperfect")
    assert rules(found) == {"creator": False, "link": "Studio"}
