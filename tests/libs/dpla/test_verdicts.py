import re
from pathlib import Path

import pytest

from stook_dpla.fields import read_fields
from stook_dpla.reasons import REASONS
from stook_dpla.verdicts import dpla_id, judge
from stook_rules.xml.namespaces import NAMESPACES
from tests.support.dpla import IN_COPYRIGHT, PREFIXES, record

CC_BY = "http://creativecommons.org/licenses/by/4.0/"
TWO = ["https://a.example/1", "http://192.0.2.7/2"]
MODS = f"""<mods xmlns="{NAMESPACES["mods"]}" {PREFIXES}>
<titleInfo><title>Mill</title></titleInfo><name><namePart>A. Miller</namePart></name>
<originInfo><dateCreated>1911</dateCreated><publisher>A press</publisher></originInfo>
<abstract>A mill.</abstract><genre>Photographs</genre><typeOfResource>text</typeOfResource>
<language><languageTerm>eng</languageTerm></language>
<subject><topic>Mills</topic><geographic>Ohio</geographic></subject>
<location><url usage="primary display">https://a.example/1</url></location>
<accessCondition xlink:href="{IN_COPYRIGHT}"/>
<recordInfo><recordContentSource>A library</recordContentSource></recordInfo></mods>"""


def reasons(xml):
    """Errors are in capitals."""
    verdict = judge("oai:1", read_fields(xml, "oai:1"), None)
    found = [r.reason.upper() if r.severity == "error" else r.reason for r in verdict.remarks]
    assert verdict.rejected == any(map(str.isupper, found))
    return " ".join(found)


def test_ids_are_those_that_dpla_gave():
    ohio = "urn:ohiodplahub.library.ohio.gov:bgsu_12:oai:digitalgallery.bgsu.edu:14058"
    assert dpla_id(ohio, None) == "130137a53d59ee27d7dab4e0078e1220"
    oklahoma = "oai:okhub:OKCES:oai:shareok.org:11244/50280"
    assert dpla_id(oklahoma, "oklahoma") == "b850987a7386bae1a31d703b6bb3e5f7"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, ""),
        ({"dcterms_title": " "}, "NO-TITLE"),
        ({"dcterms_title": [], "dc_title": "Mill"}, ""),
        ({"edm_isShownAt": [], "dcterms_identifier": TWO[0]}, "NO-LINK"),
        ({"edm_dataProvider": []}, "NO-DATA-PROVIDER"),
        ({"edm_rights": []}, "NO-RIGHTS"),
        ({"edm_rights": [], "dcterms_rights": "Ask us"}, ""),
        ({"edm_rights": "Ask us"}, "NO-RIGHTS invalid-rights-uri"),
        ({"edm_rights": [CC_BY, f"{CC_BY}deed.en"]}, "invalid-rights-uri"),
        ({"edm_rights": [CC_BY, IN_COPYRIGHT]}, "SEVERAL-RIGHTS-URIS"),
        ({"edm_rights": [CC_BY, CC_BY[:-1]]}, "SEVERAL-RIGHTS-URIS mended-rights-uri"),
        ({"edm_isShownAt": "http://192.0.2.7:8080/1"}, "LINK-ON-IP-ADDRESS"),
        ({"edm_isShownAt": "http://[2001:db8::1]/1"}, "LINK-ON-IP-ADDRESS"),
        ({"edm_isShownAt": "http://192.0.2.7.example/1"}, ""),
        ({"dcterms_isReferencedBy": TWO}, "SEVERAL-MANIFESTS"),
        ({"edm_dataProvider": ["A", "B"]}, "several-data-providers"),
        ({"edm_isShownAt": TWO}, "several-links"),
        ({"edm_preview": TWO}, "several-previews"),
        ({"edm_preview": TWO[1]}, "preview-on-ip-address"),
        ({"dcterms_format": "Still Image"}, "no-format"),
        ({"dcterms_spatial": [], "dc_coverage": "Ohio"}, "no-place"),
        *(
            ({f"dcterms_{field}": []}, f"no-{field}")
            for field in [
                "creator",
                "date",
                "description",
                "format",
                "language",
                "publisher",
                "subject",
                "type",
            ]
        ),
    ],
)
def test_a_dublin_core_record_gets_dplas_verdict(changes, expected):
    assert reasons(record(**changes)) == expected


def test_rights_go_by_the_prefix_as_written():
    assert reasons(re.sub(r"\bedm(?=[:=])", "e", record())) == "NO-RIGHTS unread-rights"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("", "", ""),
        (f'xmlns="{NAMESPACES["mods"]}"', "", ""),
        ("<titleInfo>", '<titleInfo type="alternative">', "NO-TITLE"),
        ('usage="primary display"', 'access="preview"', "NO-LINK"),
        ("A library", "", "NO-DATA-PROVIDER"),
        ("<abstract>", '<note type="ownership">B</note><abstract>', "several-data-providers"),
        (f' xlink:href="{IN_COPYRIGHT}"/>', "/>", "NO-RIGHTS"),
        (f' xlink:href="{IN_COPYRIGHT}"/>', ">Ask us</accessCondition>", ""),
        ("</url>", "</url>" + '<url note="iiif-manifest">x</url>' * 2, "SEVERAL-MANIFESTS"),
        ("</url>", f'</url><url access="preview">{TWO[1]}</url>', "preview-on-ip-address"),
        ("</name>", "<role><roleTerm>Contributor</roleTerm></role></name>", "no-creator"),
        (
            "</mods>",
            f"<extension><edm:isShownAt>{TWO[1]}</edm:isShownAt></extension></mods>",
            "LINK-ON-IP-ADDRESS",
        ),
    ],
)
def test_a_mods_record_gets_dplas_verdict(old, new, expected):
    assert old in MODS
    assert reasons(MODS.replace(old, new)) == expected


def test_a_record_is_found_behind_its_header():
    wrapped = f'<record xmlns="{NAMESPACES["oai"]}"><metadata>{record()}</metadata></record>'
    assert reasons(wrapped) == ""


def test_other_formats_are_read_as_oai_dc():
    row = "<record><Title>Mill</Title><Rights>Ask us</Rights></record>"
    assert reasons(row).startswith("NO-LINK NO-DATA-PROVIDER no-creator")


def test_the_manual_has_every_reason():
    manual = (Path(__file__).parents[3] / "docs/guides/dpla.md").read_text()
    assert [name for name in REASONS if f"`{name}`" not in manual] == []
