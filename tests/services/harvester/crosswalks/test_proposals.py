"""Suggestions for a few records, with no service running."""

import tomllib

import pytest

from stook_harvester.crosswalks.suggest.collections import SourceSets
from stook_harvester.crosswalks.suggest.worker import Brief, proposal_for
from stook_records import Record
from tests.support.crosswalks import OWNER, Folder, row
from tests.support.hubs import dc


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


def test_omekas_api_is_recognised_and_the_advice_gives_a_link(propose, tmp_path):
    record = dc("https://example.org/api/items/12")
    found = propose(record)
    [doubt] = found.unsure
    assert (found.profile, "not the items' pages" in doubt.message) == ("omeka", True)
    fields = Folder(tmp_path).fields("omeka", record, more=doubt.message.partition("into: ")[2])
    assert fields["link"] == "https://example.org/s/SITE/item/12"


@pytest.mark.parametrize("profile", ["dc", "table"])
def test_an_apis_address_is_no_link(propose, tmp_path, profile):
    address = "https://example.org/api/v2/records/12"
    record = dc(address) if profile == "dc" else row(URL=address)
    found = propose(record)
    assert "link" not in rules(found) | Folder(tmp_path).fields(profile, record)
    assert "of an API" in found.unsure[0].message


def test_marcs_unused_fields_are_few_and_short(propose):
    fields = {
        "040": {"a": "DLC"},
        "245": {"a": "Mill", "c": "Jo"},
        "260": {"a": "Erie", "c": "1920"},
    }
    written = "".join(
        f'<datafield tag="{tag}">'
        + "".join(f'<subfield code="{code}">{text}</subfield>' for code, text in own.items())
        + "</datafield>"
        for tag, own in fields.items()
    )
    control = '<controlfield tag="008">990101s1920</controlfield>'
    found = propose(f"<record>{control}{written}</record>")
    assert "# Not used: 245 $c, 260 $a\n" in found.text


def test_the_id_column_is_not_called_unused(propose):
    found = propose(row(Row_no="q1", Title="Mill", Remarks="Old"), id_column="Row no")
    assert [each.name for each in found.unused] == ["Remarks"]


def test_a_long_rule_of_the_profile_is_told_in_words(propose):
    found = propose(row(objname="Chair", date="May 1920"))
    assert "# The profile reads date, and writes each date in EDTF" in found.text


def test_pastperfects_donor_and_value_are_private_and_its_ppid_can_make_the_link(propose):
    found = propose(row(objname="Chair", recfrom="Jo", curvalue="250", ppid="0A1B"))
    assert [each.name for each in found.unused if each.private] == ["recfrom", "curvalue"]
    assert 'link = { from = "ppid"' in found.unsure[0].message


def test_placeholder_handles_are_named_as_the_cause_of_a_missing_link(propose, tmp_path):
    record = dc("http://hdl.handle.net/123456789/56")
    [doubt] = propose(record, profile="dspace").unsure
    assert "placeholder prefix" in doubt.message
    fields = Folder(tmp_path).fields("dspace", record, more=doubt.message.partition("into: ")[2])
    assert fields["link"] == "https://example.edu/handle/123456789/56"
