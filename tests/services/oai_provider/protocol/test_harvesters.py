"""Other people's harvesters each get the whole feed."""

import json
import shutil
import subprocess

import pytest
from oaipmh_scythe import HTTPConfig, Scythe
from sickle import Sickle

from tests.support.conformance import BOOKS, MAP, TITLE, TOMBSTONES

# By identifier, the sets and the title. A tombstone has none.
WHOLE = {each: (["text:books"], None if each in TOMBSTONES else TITLE) for each in BOOKS}
WHOLE[MAP] = (["maps"], "A map")

PERL = """
my $reply = HTTP::OAI::Harvester->new(baseURL => $ARGV[0])->ListRecords(
    metadataPrefix => "oai_dc",
    onRecord => sub {
        my $record = shift;
        my $title = $record->is_deleted ? undef
            : $record->metadata->dom->findvalue(".//*[local-name() = 'title']");
        print encode_json([$record->identifier, [$record->header->setSpec], $title]), "\\n";
    },
);
die $reply->message if $reply->is_error;
"""


def summary(records):
    return [
        (e.header.identifier, (e.header.setSpecs, None if e.deleted else e.metadata["title"][0]))
        for e in records
    ]


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_sickle_harvests_the_whole_feed(small, method):
    records = Sickle(small.prod.url, http_method=method).ListRecords(metadataPrefix="oai_dc")
    assert summary(records) == list(WHOLE.items())


@pytest.mark.parametrize("method", ["GET", "POST"])
def test_scythe_harvests_the_whole_feed(small, method):
    with Scythe(small.prod.url, http_config=HTTPConfig(http_method=method)) as scythe:
        assert summary(scythe.list_records(metadata_prefix="oai_dc")) == list(WHOLE.items())


def test_perls_http_oai_harvests_the_whole_feed(small):
    """On the cluster, --require-cluster makes a failure of the skip, so CI must run this."""
    perl = ["perl", "-MHTTP::OAI", "-MJSON::PP", "-e"]
    found = "exit !grep -f qq($_/HTTP/OAI.pm), @INC"
    if not shutil.which("perl") or subprocess.run(["perl", "-e", found], check=False).returncode:
        pytest.skip("Perl's HTTP::OAI: install libhttp-oai-perl")
    printed = subprocess.check_output([*perl, PERL, small.prod.url])
    lines = map(json.loads, printed.splitlines())
    assert [(key, (sets, title)) for key, sets, title in lines] == list(WHOLE.items())
