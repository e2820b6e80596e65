import json
import threading
from contextlib import closing

import zstandard
from jsonschema import Draft202012Validator

from stook_indexer.environments.preparation import RemoteFeeds
from stook_records import Topic
from tests.support.hubs import dc
from tests.support.sites import serving


def test_the_document_describes_what_is_really_on_the_topics(tmp_path):
    with serving(tmp_path) as site, closing(site.backends().bus()) as bus:
        site.records("maps", [dc("1"), dc("1")])
        site.run("maps")
        document = site.api.get("harvester", "asyncapi.json")
        site.api.post("console", "tokens", name="any", role="viewer")
        RemoteFeeds(bus, threading.Event(), patience=60).prepare([])
        assert set(document["channels"]) == set(Topic)
        for topic in set(Topic) - {Topic.DEAD_LETTER}:
            kinds = [
                f"{each['$ref']}/payload"
                for each in document["channels"][topic]["messages"].values()
            ]
            schema = {
                "anyOf": [{"$ref": kind} for kind in kinds],
                "components": document["components"],
            }
            events = [
                json.loads(zstandard.decompress(m.value)) for m in bus.reader(topic).catch_up()
            ]
            assert events
            for event in events:
                Draft202012Validator(schema).validate(event)
            assert not Draft202012Validator(schema).is_valid({"version": 1, "event": {}})
