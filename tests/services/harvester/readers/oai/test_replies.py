from dataclasses import replace

import pytest

from stook_rules.xml.namespaces import NAMESPACES
from tests.support.hubs import DC, counts, dc
from tests.support.provider import Item, Reply, items

pytestmark = pytest.mark.one_back_end


def test_a_namespace_of_the_envelope_stays_with_the_record(harvest, site):
    oai = f'xmlns="{NAMESPACES["oai"]}"'
    run = harvest(lambda _, r: Reply(r.body.replace(f" {DC}", "").replace(oai, f"{oai} {DC}")))
    assert f'xmlns:dc="{NAMESPACES["dc"]}"' in site.output(run, "r00")


def test_headers_are_read_leniently_and_only_the_unusable_record_fails(harvest, provider, site):
    odd = [replace(each, datestamp="0000-00-00 00:00") for each in items(2)]
    provider.items = [*odd, Item("\n padded\n", dc("p")), Item("bare", ""), Item("", dc("x"))]
    provider.replies["Identify"] = Reply("Fatal error", 404)
    run = harvest()
    assert counts(run) == {"published": 3, "failed": 2}
    assert sorted(each["cause"] for each in site.losses(run)) == ["no-id", "no-metadata"]
    assert site.output(run, "padded")
