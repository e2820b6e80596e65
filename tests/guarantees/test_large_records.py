import base64
import random

import pytest

from stook_records.limits import MIB, RECORD_BYTES
from tests.support.hubs import NEEDS_TITLE, counts, dc, stylesheet
from tests.support.sites import serving


@pytest.mark.slow
def test_20_mb_is_served_and_a_record_past_the_limit_fails_alone(tmp_path, new_environment):
    noise = base64.b64encode(random.Random(1).randbytes(15 * MIB)).decode()
    records = [
        dc("large", description=noise),
        dc("huge", description="x" * RECORD_BYTES),
        dc("small"),
    ]
    rules = {
        "harvest_filter": NEEDS_TITLE,
        "transform": stylesheet(""),
        "transform_filter": NEEDS_TITLE,
    }
    with serving(tmp_path, **new_environment()) as site:
        site.records("scans", records, **rules)
        run = site.run("scans")
        assert counts(run) == {"published": 2, "failed": 1}
        [loss] = site.losses(run)
        assert (loss["id"], loss["cause"]) == ("huge", "too-large")
        assert "the limit is 32 MiB" in loss["reason"]
        is_whole = noise in site.dev.live()["oai:test:scans:large"]
        assert is_whole
