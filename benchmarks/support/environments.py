"""Makes the settings for embedded Stook or for the cluster, whatever the shell has exported."""

import os
import sys

_SERVERS = ("STOOK_KAFKA", "STOOK_DATABASE", "STOOK_SOLR")


def embedded() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name not in _SERVERS}


def on_cluster(namespace: str) -> dict[str, str]:
    if not all(map(os.environ.get, _SERVERS)):
        sys.exit(f"A cluster needs {', '.join(_SERVERS)}. Set them: export $(deploy/stack up)")
    return {**os.environ, "STOOK_NAMESPACE": namespace}
