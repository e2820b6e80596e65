"""The bare profiles on real records, and against the addresses that PA Digital's rules give."""

import pytest
from lxml import etree

from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import serialize
from stook_rules.xslt.stylesheet import load_stylesheet
from tests.support.checkouts import checkout
from tests.support.crosswalks import OWNER, Folder

PROFILES = {"cdm": "contentdm", "omeka": "omeka", "islandora": "islandora", "bepress": "bepress"}
ADDRESSES = {"link": "isShownAt", "thumbnail": "preview", "manifest": "isReferencedBy"}
# The others have the name of their fixture.
STYLESHEETS = {
    "cdm_pennstate_contentwarning": "cdm_pennstate",
    "islandora_power_papd": "islandora_power",
}

HTTPS = "PA Digital's generic stylesheet writes https too. A viewer on https cannot read http."
WARNING = "Penn State shows no picture if a flag of its own, in audience, asks for a warning."
PENN_STATE = "digital.libraries.psu.edu"

# Where a profile differs from PA Digital's stylesheet: what it gives, and why.
DIFFERENCES = {
    ("cdm_kln", "manifest"): (
        "https://cdm17189.contentdm.oclc.org/iiif/info/blmmap/0/manifest.json",
        HTTPS,
    ),
    ("cdm_trico", "manifest"): (
        "https://triptych.brynmawr.edu/iiif/info/BMC_postcard/4/manifest.json",
        HTTPS,
    ),
    ("cdm_uscranton", "manifest"): (
        "https://digitalservices.scranton.edu/iiif/info/aquinas/22460/manifest.json",
        HTTPS,
    ),
    ("cdm_pennstate_contentwarning", "thumbnail"): (
        f"http://{PENN_STATE}/utils/getthumbnail/collection/ww1stereo/id/523",
        WARNING,
    ),
    ("cdm_pennstate_contentwarning", "manifest"): (
        f"https://{PENN_STATE}/iiif/info/ww1stereo/523/manifest.json",
        WARNING,
    ),
    ("islandora_power_papd", "thumbnail"): (
        "https://digitalarchives.powerlibrary.org/papd/islandora/object/papd%3Apcccp-post_17"
        "/datastream/TN/view",
        "The stylesheet adds a slash at the end, which is not part of Islandora's address.",
    ),
    ("omeka_moravian", "link"): (
        None,
        "The record has only the API's address. The stylesheet knows the name of the site, mhs.",
    ),
}


def records(file):
    """Some samples were cut from a reply, and have lost the declaration of a prefix."""
    text = file.read_text("utf-8")
    if text.startswith("<?xml"):
        text = text.partition("?>")[2]
    prefixes = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NAMESPACES.items())
    root = etree.fromstring(f"<records {prefixes}>{text}</records>")
    return [each for each in root.iter("{*}record") if each.find("{*}metadata") is not None]


def through(rules, profile, record):
    harvested_id = record.findtext("{*}header/{*}identifier").strip()
    return rules.fields(profile, serialize(record.find("{*}metadata/*")), harvested_id)


def test_the_addresses_are_those_of_pa_digitals_stylesheets(tmp_path):
    folder = checkout("STOOK_TEST_AGGREGATOR_MDX", "tulibraries/aggregator_mdx")
    fixtures = [e for platform in PROFILES for e in folder.glob(f"fixtures/{platform}_*.xml")]
    differences = {}
    for fixture in fixtures:
        [record] = etree.parse(fixture).iter("{*}record")
        stylesheet = f"transforms/{STYLESHEETS.get(fixture.stem, fixture.stem)}.xsl"
        [output] = load_stylesheet(folder, stylesheet).apply([serialize(record)])
        theirs = etree.fromstring(output.encode())
        assert theirs.findtext("{*}isShownAt"), fixture.stem
        ours = through(Folder(tmp_path), PROFILES[fixture.stem.partition("_")[0]], record)
        for field, element in ADDRESSES.items():
            if ours.get(field) != theirs.findtext(f"{{*}}{element}"):
                differences[fixture.stem, field] = ours.get(field)

    assert len(fixtures) >= 25
    assert differences == {key: value for key, (value, _) in DIFFERENCES.items()}


@pytest.mark.parametrize(
    ("file", "count", "site"),
    [
        ("wayne-state-mods-250.xml", 250, "http://digital.library.wayne.edu/item/"),
        ("harvard-mods-10.xml", 10, "https://id.lib.harvard.edu/"),
    ],
)
def test_real_mods_has_all_that_dpla_needs(tmp_path, shared, file, count, site):
    found = [through(Folder(tmp_path), "mods", e) for e in records(shared / "data" / "oai" / file)]

    assert len(found) == count
    for fields in found:
        assert fields.keys() >= {"title", "thumbnail", "collection"}
        assert fields.keys() & {"rights", "rights_uri"}
        assert fields["link"].startswith(site)


@pytest.mark.parametrize(
    ("name", "profile", "end_of_link", "provider"),
    [
        ("gpo", "marc", "/GPO/LPS81536", OWNER.organization),
        ("il", "dc", "/cdm/ref/collection/uic_pic/id/5601", OWNER.organization),
        ("michigan", "mods", "lb_document_id=87490", OWNER.organization),
        ("ohio", "dc", "/collections/item/14058", "Bowling Green State University Libraries"),
        ("tn", "mods", "/collection/agricult/id/62", "Tennessee State Library and Archives"),
        ("wi", "dc", "/collections/item/14058", "Bowling Green State University Libraries"),
    ],
)
def test_the_records_of_six_hubs(tmp_path, shared, name, profile, end_of_link, provider):
    [record] = records(shared / "data" / "records" / f"{name}.xml")
    fields = through(Folder(tmp_path), profile, record)

    assert fields.keys() >= {"title", "creator", "date", "subject", "type", "language"}
    assert fields["link"].endswith(end_of_link)
    assert fields["data_provider"] == provider
    assert ("thumbnail" in fields) == (name != "gpo")
