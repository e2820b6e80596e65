"""Names the topics."""

from enum import StrEnum


class Topic(StrEnum):
    HARVESTED = "stook.harvested"
    FILTERED = "stook.filtered"
    TRANSFORMED = "stook.transformed"
    VALIDATED = "stook.validated"
    INDEXED = "stook.indexed"
    RUNS = "stook.runs"
    RULES = "stook.rules"
    ACCESS = "stook.access"
    FEEDS = "stook.feeds"
    DEAD_LETTER = "stook.dead-letter"

    @property
    def compacted(self) -> bool:
        """Whether the topic keeps each key's last event for ever, instead of expiring events."""
        return self in (Topic.RULES, Topic.ACCESS, Topic.FEEDS)


# The topics that every batch crosses, in order.
STAGES = (Topic.HARVESTED, Topic.FILTERED, Topic.TRANSFORMED, Topic.VALIDATED, Topic.INDEXED)
