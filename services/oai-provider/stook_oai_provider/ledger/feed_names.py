"""Names the feeds, `prod`, `dev` and `subset:NAME`, and finds each one's settings."""

from dataclasses import replace

from stook_index.values import ENVIRONMENTS
from stook_records import HubDescribed, Subset
from stook_records.errors import NotFoundError
from stook_records.feeds import Environment
from stook_records.wording import did_you_mean

SUBSET = "subset:"


def feed_names(hub: HubDescribed) -> list[str]:
    return [*ENVIRONMENTS, *(SUBSET + name for name in hub.subsets)]


def environment_of(feed: str) -> Environment:
    return "dev" if feed == "dev" else "prod"


def path_of(feed: str) -> str:
    """The feed's path, relative to the address of the `prod` feed."""
    return "" if feed == "prod" else f"/{feed.replace(':', '/')}"


def require_feed(feed: str, names: list[str]) -> None:
    if feed not in names:
        raise NotFoundError(f'The hub has no feed "{feed}".{did_you_mean(feed, names)}')


def filters_of(feed: str, hub: HubDescribed) -> Subset:
    """Raises `NotFoundError` for a feed that the hub does not have."""
    require_feed(feed, feed_names(hub))
    return replace(_subset(feed, hub), name=None)


def title_of(feed: str, hub: HubDescribed) -> str:
    return _subset(feed, hub).name or hub.name


def _subset(feed: str, hub: HubDescribed) -> Subset:
    return hub.subsets[feed.removeprefix(SUBSET)] if feed.startswith(SUBSET) else Subset()
