import gzip
import sys

import pytest

from stook_harvester.hub.harvest_config import TableHarvest
from stook_harvester.readers import HarvestError, Notice
from stook_harvester.readers.files import read_files
from tests.support.provider import Reply
from tests.support.readers import Undisturbed, harvest_xml, zipped

RECORD = b'<r id="1"/>'


@pytest.fixture
def serve(provider):
    def serve(reply, name=""):
        provider.answer = lambda arguments: reply
        return provider.url + name

    return serve


def test_a_downloads_kind_is_found_from_its_content(tmp_path, serve):
    for reply, name in [
        (Reply(RECORD, headers={"Content-Type": "text/html"}), "/export.php?key=1"),
        (Reply(RECORD.decode().encode("utf-16")), ""),
        (Reply(zipped({"a.xml": RECORD})), ""),
        (Reply(gzip.compress(RECORD)), ""),
        (Reply(gzip.compress(RECORD), headers={"Content-Encoding": "gzip"}), "/a.xml.gz"),
    ]:
        assert list(harvest_xml(tmp_path, serve(reply, name), id="@id").records) == ["1"]


def test_a_downloads_name_ends_in_its_suffix_and_has_no_secrets(tmp_path, serve):
    def read(file, name):
        yield Notice(name)

    suffixes = (".csv", ".xlsx", ".jsonl")
    bodies = ["id,title", zipped({"[Content_Types].xml": ""}), '{"id": 1}']
    for suffix, body in zip(suffixes, bodies, strict=True):
        url = serve(Reply(body))
        config = TableHarvest(kind="table", path=url.replace("//", "//me:secret@") + "?key=secret")
        *_, last = read_files(config, Undisturbed(tmp_path, None), suffixes, read)
        assert last == Notice(f"{url} as {suffix}")


def test_a_failed_download_fails_the_run(tmp_path, serve):
    for reply, name, message in [
        (Reply("<!-- Log in -->\n<!DOCTYPE html><html/>"), "/a.xml", "a web page"),
        (Reply('<?xml version="1.0"?><html/>'), "/a.zip", "a web page"),
        (Reply(RECORD, status=404), "", "HTTP 404"),
        (Reply(RECORD, cut=4), "", "broke off"),
        (Reply("id,title"), "", r"is not a \.xml file"),
    ]:
        with pytest.raises(HarvestError, match=message):
            harvest_xml(tmp_path, serve(reply, name), retries=1)


@pytest.fixture
def bucket(s3):
    s3.create_bucket(Bucket="hub")
    for key, body in {
        "maps/": "",
        "maps/a #1.xml": '<r id="a"/>',
        "maps/b.zip": zipped({"b.xml": '<r id="b"/>'}),
        "maps/._a.xml": "junk",
        "maps-old/c": '<r id="c"/>',
    }.items():
        s3.put_object(Bucket="hub", Key=key, Body=body)


@pytest.mark.usefixtures("bucket")
def test_s3_gives_an_object_or_all_under_a_prefix(tmp_path):
    for path, expected in {"maps": ["a", "b"], "maps-old/c": ["c"]}.items():
        facts = harvest_xml(tmp_path, f"s3://hub/{path}", id="@id").facts
        assert [each.id for each in facts] == expected


@pytest.mark.usefixtures("bucket")
def test_an_s3_address_with_nothing_at_it_fails_the_run(tmp_path):
    with pytest.raises(HarvestError, match=r"s3://absent/ cannot be used: .*NoSuchBucket"):
        harvest_xml(tmp_path, "s3://absent")
    with pytest.raises(HarvestError, match=r"Nothing is at s3://hub/maps/\*.zip.* no pattern"):
        harvest_xml(tmp_path, "s3://hub/maps/*.zip")


def test_s3_without_its_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "boto3", None)
    with pytest.raises(HarvestError, match=r"pip install .*\[s3\]"):
        harvest_xml(tmp_path, "s3://hub/maps")
