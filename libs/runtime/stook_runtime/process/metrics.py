"""Defines a service's Prometheus metrics."""

from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    generate_latest,
)


class Metrics:
    """`stage` is the topic that the work came from, such as `filtered`, or else `harvest`."""

    media_type = CONTENT_TYPE_LATEST

    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        self.records = Counter("stook_records", "Records taken in", ["stage"], registry=registry)
        self.seconds = Histogram(
            "stook_stage_seconds",
            "Time spent on a batch, or on a whole harvest",
            ["stage"],
            buckets=(0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000),
            registry=registry,
        )
        self.lag = Gauge("stook_lag", "Events that wait for a group", ["group"], registry=registry)
        self.dead_letters = Counter("stook_dead_letters", "Events given up on", registry=registry)

    def text(self) -> bytes:
        return generate_latest(self.registry)
