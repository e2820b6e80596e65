"""Each case is a record, and the Dublin Core that a harvester gets for it."""

from concurrent.futures import ThreadPoolExecutor
from inspect import cleandoc

import pytest
from lxml import etree

from stook_dpla.formats import to_oai_dc
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import parse

IDENTIFIER = "oai:hub.example.org:maps:7"
PREFIXES = " ".join(f'xmlns:{name}="{NAMESPACES[name]}"' for name in ("dc", "dcterms", "edm"))


def assert_crosswalk(record: str, expected: str) -> None:
    output = parse(to_oai_dc(record, IDENTIFIER))
    assert {etree.QName(child).namespace for child in output} == {NAMESPACES["dc"]}
    lines = [f"{etree.QName(child).localname}: {child.text}" for child in output]
    assert lines == cleandoc(expected).splitlines()


def marc(leader: str, fixed: str, *fields: str) -> str:
    """MARCXML from fields as a cataloguer writes them: `245 10 $aTitle`."""
    datafields = "".join(
        f'<datafield tag="{field[:3]}" ind1="{field[4]}" ind2="{field[5]}">'
        + "".join(f'<subfield code="{s[0]}">{s[1:]}</subfield>' for s in field.split("$")[1:])
        + "</datafield>"
        for field in fields
    )
    return (
        f'<record xmlns="{NAMESPACES["marc"]}"><leader>{leader}</leader>'
        f'<controlfield tag="008">{fixed}</controlfield>{datafields}</record>'
    )


@pytest.mark.parametrize("namespace", [NAMESPACES["mods"], ""])
def test_mods_becomes_dublin_core(namespace: str) -> None:
    assert_crosswalk(
        f"""
        <mods xmlns="{namespace}" xmlns:xlink="http://www.w3.org/1999/xlink">
          <titleInfo type="alternative"><nonSort>L'</nonSort><title>estuaire</title></titleInfo>
          <titleInfo>
            <nonSort>The</nonSort><title>estuary</title><subTitle>a survey</subTitle>
            <partNumber>Sheet 2</partNumber>
          </titleInfo>
          <name>
            <namePart>Harbor Commission</namePart><role><roleTerm>Author.</roleTerm></role>
          </name>
          <name>
            <namePart type="date">1819-1891</namePart>
            <namePart type="given">Herman</namePart><namePart type="family">Melville</namePart>
          </name>
          <typeOfResource>cartographic</typeOfResource>
          <genre>Nautical charts</genre>
          <originInfo>
            <publisher>Tide Press</publisher>
            <dateCreated point="start">1880</dateCreated><dateCreated point="end">1884</dateCreated>
          </originInfo>
          <language><languageTerm type="code">eng</languageTerm></language>
          <physicalDescription><extent unit="sheets">2</extent></physicalDescription>
          <abstract>Soundings
            in fathoms.</abstract>
          <subject><topic>Harbors</topic><geographic>Maine</geographic></subject>
          <subject><temporal>19th century</temporal></subject>
          <relatedItem type="host"><titleInfo><title>Coast charts</title></titleInfo></relatedItem>
          <relatedItem type="original"><identifier>Drawer 4</identifier></relatedItem>
          <identifier invalid="yes">chart-0</identifier>
          <location><url>https://example.org/charts/2</url></location>
          <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
          <recordInfo><recordIdentifier>staff-17</recordIdentifier></recordInfo>
        </mods>
        """,
        """
        title: The estuary: a survey. Sheet 2
        title: L'estuaire
        creator: Harbor Commission
        subject: Harbors--Maine
        description: Soundings in fathoms.
        publisher: Tide Press
        contributor: Melville, Herman, 1819-1891
        date: 1880/1884
        type: Image
        type: Nautical charts
        format: 2 sheets
        identifier: https://example.org/charts/2
        source: Drawer 4
        language: eng
        relation: Coast charts
        coverage: Maine
        coverage: 19th century
        rights: http://rightsstatements.org/vocab/NoC-US/1.0/
        """,
    )


def test_marc_becomes_dublin_core() -> None:
    assert_crosswalk(
        marc(
            "00000nam a2200000 i 4500",
            "990101s1884    meu           000 0 eng d",
            "022 ## $a0000-0019",
            "110 2# $aHarbor Commission,$eauthor.",
            "245 14 $aThe estuary :$ba survey /$cby the Harbor Commission.",
            "264 #1 $aPortland :$bTide Press,$c1884.",
            "264 #3 $aBoston :$bQuay Printers",
            "300 ## $a48 pages ;$c24 cm",
            "520 ## $aSoundings in fathoms.",
            "540 ## $aPublic domain.$uhttp://rightsstatements.org/vocab/NoC-US/1.0/",
            "541 0# $aBought at auction, price confidential.",
            "650 #0 $aHarbors$zMaine$xHistory.$0http://example.org/subjects/1",
            "651 #0 $aCasco Bay (Me.)",
            "655 #7 $aSurveys.$2local",
            "710 2# $aPilots' Association.",
            "773 0# $tCoast reports$w(local)12",
            "786 0# $tField books",
            "856 40 $uhttps://example.org/reports/2/$qapplication/pdf",
        ),
        """
        title: The estuary : a survey
        creator: Harbor Commission
        subject: Harbors--Maine--History.
        description: Soundings in fathoms.
        publisher: Portland : Tide Press
        contributor: Pilots' Association.
        date: 1884
        type: Text
        type: Surveys.
        format: 48 pages ; 24 cm
        format: application/pdf
        identifier: 0000-0019
        identifier: https://example.org/reports/2/
        source: Field books
        language: eng
        relation: Coast reports
        coverage: Casco Bay (Me.)
        rights: Public domain.
        rights: http://rightsstatements.org/vocab/NoC-US/1.0/
        """,
    )


def test_marc_codes_for_unknown_are_not_values() -> None:
    assert_crosswalk(
        marc("", "990101q19uu    xx            000 0 ||| d", "245 00 $aLoose papers"),
        "title: Loose papers",
    )


@pytest.mark.parametrize("namespace", [NAMESPACES["ead"], ""])
def test_ead_2002_gives_the_collection_and_nothing_internal(namespace: str) -> None:
    assert_crosswalk(
        f"""
        <ead xmlns="{namespace}">
          <eadheader>
            <eadid url="https://example.org/aids/12">aid-12</eadid>
            <filedesc><titlestmt><titleproper>A guide</titleproper></titlestmt></filedesc>
          </eadheader>
          <archdesc level="collection">
            <did>
              <unittitle>Ferry company records, <unitdate>1901-1950</unitdate></unittitle>
              <unitid>MS 12</unitid>
              <origination><corpname>Estuary Ferry Company</corpname></origination>
              <physdesc><extent>3 linear feet</extent><extent>6 boxes</extent></physdesc>
              <repository>
                <corpname>Harbor Archives</corpname>
                <address><addressline>1 Quay Street</addressline></address>
              </repository>
              <langmaterial>In <language langcode="eng">English</language>.</langmaterial>
            </did>
            <scopecontent>
              <head>Scope</head><p>Logs of the <emph>Tern</emph>.</p><p>Timetables.</p>
              <p audience="internal">Box 4 has mold.</p>
            </scopecontent>
            <accessrestrict audience="internal"><p>Ask the donor first.</p></accessrestrict>
            <userestrict><p>No known restrictions.</p></userestrict>
            <controlaccess>
              <controlaccess><subject>Ferries</subject><geogname>Maine</geogname></controlaccess>
              <genreform>Logbooks</genreform>
            </controlaccess>
            <dsc><c01><did><unittitle>Minutes</unittitle></did></c01></dsc>
          </archdesc>
        </ead>
        """,
        """
        title: Ferry company records
        creator: Estuary Ferry Company
        subject: Ferries
        description: Logs of the Tern. Timetables.
        publisher: Harbor Archives
        date: 1901-1950
        type: Collection
        type: Logbooks
        format: 3 linear feet
        format: 6 boxes
        identifier: MS 12
        identifier: aid-12
        identifier: https://example.org/aids/12
        language: eng
        coverage: Maine
        rights: No known restrictions.
        """,
    )


def test_ead3_becomes_dublin_core() -> None:
    assert_crosswalk(
        """
        <ead xmlns="http://ead3.archivists.org/schema/">
          <control>
            <recordid instanceurl="https://example.org/aids/13">aid-13</recordid>
            <filedesc><titlestmt><titleproper>Pilots' papers</titleproper></titlestmt></filedesc>
          </control>
          <archdesc level="collection">
            <did>
              <origination><corpname><part>Port</part><part>Pilots</part></corpname></origination>
              <unitdatestructured>
                <daterange><fromdate>1901</fromdate><todate>1950</todate></daterange>
              </unitdatestructured>
              <physdescstructured>
                <quantity>6</quantity><unittype>boxes</unittype>
              </physdescstructured>
              <langmaterial><languageset><language>French</language></languageset></langmaterial>
            </did>
            <controlaccess>
              <subject><part>Pilots</part><part>History</part></subject>
            </controlaccess>
          </archdesc>
        </ead>
        """,
        """
        title: Pilots' papers
        creator: Port, Pilots
        subject: Pilots--History
        date: 1901/1950
        type: Collection
        format: 6 boxes
        identifier: aid-13
        identifier: https://example.org/aids/13
        language: French
        """,
    )


def test_qualified_dc_is_dumbed_down_without_blanks_or_repeats() -> None:
    assert_crosswalk(
        f"""
        <item {PREFIXES} xmlns:rdf="{NAMESPACES["rdf"]}">
          <dcterms:isPartOf>Coast charts</dcterms:isPartOf>
          <dcterms:title>Wharves &amp; <!-- sic -->piers</dcterms:title>
          <dcterms:alternative>The   waterfront</dcterms:alternative>
          <dc:subject> </dc:subject>
          <dcterms:created>1884</dcterms:created>
          <dcterms:issued>1884</dcterms:issued>
          <dcterms:spatial>Maine</dcterms:spatial>
          <dcterms:audience>Pilots</dcterms:audience>
          <edm:isShownAt>https://example.org/charts/2</edm:isShownAt>
          <edm:preview>https://example.org/charts/2.jpg</edm:preview>
          <edm:rights rdf:resource="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
        </item>
        """,
        """
        title: Wharves & piers
        title: The waterfront
        date: 1884
        identifier: https://example.org/charts/2
        relation: Coast charts
        coverage: Maine
        rights: http://rightsstatements.org/vocab/NoC-US/1.0/
        """,
    )


def test_a_spreadsheet_row_keeps_columns_named_like_dublin_core() -> None:
    assert_crosswalk(
        "<record><Shelf>4</Shelf><DATE>1884</DATE><Title>Tide table</Title></record>",
        f"""
        title: Tide table
        date: 1884
        identifier: {IDENTIFIER}
        """,
    )


@pytest.mark.parametrize("record", ["<specimen><genus>Larus</genus></specimen>", "<mods/>"])
def test_a_record_with_nothing_to_map_still_has_its_identifier(record: str) -> None:
    assert_crosswalk(record, f"identifier: {IDENTIFIER}")


def test_a_record_kept_with_its_oai_header_is_read_from_its_metadata() -> None:
    assert_crosswalk(
        f"""
        <record xmlns="{NAMESPACES["oai"]}">
          <header><identifier>oai:example.org:1</identifier></header>
          <metadata>
            <mods xmlns="{NAMESPACES["mods"]}"><titleInfo><title>Tides</title></titleInfo></mods>
          </metadata>
        </record>
        """,
        "title: Tides",
    )


def test_the_output_can_stand_inside_an_oai_reply() -> None:
    output = to_oai_dc("<record/>", IDENTIFIER)

    assert output.startswith("<oai_dc:dc ")
    assert parse(output).get(f"{{{NAMESPACES['xsi']}}}schemaLocation") == (
        "http://www.openarchives.org/OAI/2.0/oai_dc/ http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
    )


def test_threads_get_what_single_calls_get() -> None:
    records = [f"<mods><titleInfo><title>Sheet {n}</title></titleInfo></mods>" for n in range(400)]

    with ThreadPoolExecutor(8) as threads:
        outputs = list(threads.map(lambda record: to_oai_dc(record, IDENTIFIER), records))

    assert outputs == [to_oai_dc(record, IDENTIFIER) for record in records]
