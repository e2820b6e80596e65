"""Describes the topics and their events as an AsyncAPI 3.0 document, made from the types."""

from importlib.metadata import version
from typing import Any

from stook_records import events
from stook_records.codec import Envelope
from stook_records.topics import STAGES, Topic

_SCHEMAS = "#/components/schemas/{model}"
_EVENTS: dict[Topic, list[type]] = {
    **{topic: [events.Batch, events.End] for topic in STAGES},
    Topic.RUNS: [
        events.RunStarted,
        events.Progress,
        events.RunDone,
        events.RepeatRefused,
        events.RunFailed,
        events.StopAsked,
        events.RunStopped,
        events.PromotionHeld,
        events.RunExpired,
        events.AlterationAsked,
        events.AlterationAnswered,
    ],
    Topic.RULES: [events.BundlePinned, events.HubDescribed],
    Topic.ACCESS: [events.Access],
    Topic.FEEDS: [events.PreparationAsked, events.PreparationAnswered],
    Topic.DEAD_LETTER: [events.DeadLetter],
}


def document() -> dict[str, Any]:
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "Stook's events",
            "version": version("stook"),
            "description": "Each message is one Zstandard frame of JSON, delivered at least once.",
        },
        "defaultContentType": "application/json",
        "channels": {topic.value: _channel(topic) for topic in Topic},
        "operations": {
            f"send-{topic}": {"action": "send", "channel": {"$ref": f"#/channels/{topic}"}}
            for topic in Topic
        },
        "components": {
            "messages": {
                kind.__name__: _message(kind) for each in _EVENTS.values() for kind in each
            },
            "schemas": Envelope.model_json_schema(ref_template=_SCHEMAS)["$defs"],
        },
    }


def _channel(topic: Topic) -> dict[str, Any]:
    names = [kind.__name__ for kind in _EVENTS[topic]]
    policy = {"cleanup.policy": ["compact" if topic.compacted else "delete"]}
    return {
        "address": topic.value,
        "messages": {name: {"$ref": f"#/components/messages/{name}"} for name in names},
        "bindings": {"kafka": {"topicConfiguration": policy}},
    }


def _message(kind: type) -> dict[str, Any]:
    return {
        "description": kind.__doc__,
        "payload": {
            "type": "object",
            "required": ["version", "event"],
            "properties": {
                "version": {"const": 1},
                "event": {"$ref": _SCHEMAS.format(model=kind.__name__)},
            },
        },
    }
