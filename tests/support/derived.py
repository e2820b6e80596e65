"""Sources that are made of other sources."""

ANALYSIS = {"enabled": False}


def derive(hub, name, sources, publish=None, rules=None, **filters):
    harvest = {"kind": "sources", "sources": sources, **filters}
    hub.source(name, harvest=harvest, publish=publish or {}, rules=rules or {})
