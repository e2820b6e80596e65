"""A small hub as this version stores it, which every later version must open.

`python -m tests.support.storing` writes tests/contract/stored/VERSION.zip. That has the hub, a
backup of it, and what the APIs and feeds answered then.
"""

import json
import shutil
import tempfile
from dataclasses import astuple
from importlib.metadata import version
from pathlib import Path

from tests.support.backends import ROOT
from tests.support.hubs import NEEDS_TITLE, dc, schematron, stylesheet
from tests.support.raw_api import connect
from tests.support.sites import serving
from tests.support.visitors import PASSWORD

STORED = ROOT / "tests" / "contract" / "stored"
USER = "metadata"
RECORDS = [dc("b", "A river"), dc("c", "Café", date="1900"), dc("d", None), dc("c", "A twin")]
RULES = {
    "harvest_filter": NEEDS_TITLE,
    "transform": stylesheet('<xsl:template match="dc:date"><dc:date>1901</dc:date></xsl:template>'),
    "transform_report": schematron('<assert id="date" test="dc:date">Add a date.</assert>'),
}


def answers(site):
    """Those that a backup keeps too."""
    runs = list(site.api.each("harvester", "runs", source="maps"))
    reports = [
        site.listed("validator", run, kind)
        for run in runs
        for kind in ("losses", "findings", "fields")
    ]
    search = site.api.get("indexer", "search", source="maps", q="cafe OR river", facet="dc_title")
    feeds = [
        {key: astuple(each) for key, each in feed.harvest(set="maps").items()}
        for feed in (site.dev, site.prod)
    ]
    history = list(site.api.each("indexer", "history"))
    outputs = [site.output(run, "c") for run in runs]
    record = site.api.get("harvester", "sources", "maps", "record", record="c")
    return json.loads(json.dumps([runs, reports, search, feeds, history, outputs, record]))


def as_then(now, then):
    """Without the keys that later versions have added."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_then(now[key], then[key]) for key in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_then, now, then))
    return now


def store(folder):
    with serving(folder / "hub") as site:
        for records in ([dc("a"), *RECORDS], RECORDS):
            site.records("maps", records, **RULES)
            site.run("maps")
            site.promote("maps")
        unchanged = site.run("maps")
        site.api.post("harvester", "runs", unchanged["run"], "notes", text="Seen, and found good.")
        expected = {"answers": answers(site)}
        assert site.remote("backup", folder / "backup.stook").status == 0
        token = site.api.post("console", "tokens", name="scripts", role="admin")
        site.use_token(token["token"])
        site.api.post("console", "users", name=USER, password=PASSWORD, role="admin")
        site.records("waiting", [dc("w")])
    with connect(site.folder) as api:  # Nothing is at work, so this run is left for later.
        expected["waiting"] = api.post("harvester", "sources", "waiting", "runs")["run"]
    (folder / "expected.json").write_text(json.dumps(expected | {"token": site.token}, indent=1))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        store(Path(temporary))
        STORED.mkdir(exist_ok=True)
        shutil.make_archive(str(STORED / version("stook")), "zip", temporary)
