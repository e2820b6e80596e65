"""Tells the other services what `hub.toml` says, since only the harvester reads the hub."""

from stook_harvester.hub import Hub
from stook_harvester.hub.config import HubConfig
from stook_records import DplaSettings, HubDescribed, Subset, Topic
from stook_runtime.service import Context


class Announcer:
    def __init__(self, context: Context, hub: Hub) -> None:
        self._context = context
        self._hub = hub
        self._announced: HubConfig | None = None

    def announce_changes(self) -> None:
        config = self._hub.config()
        # An editor empties the file for a moment as it saves, and that must not end every subset.
        if config == self._announced or (self._announced and not config.model_fields_set):
            return
        description = HubDescribed(
            name=config.name,
            base_url=config.base_url,
            admin_email=config.admin_email,
            identifier_prefix=config.oai.identifier_prefix,
            page_size=config.oai.page_size,
            read_at=self._context.database.now(),
            set_names=config.oai.set_names,
            subsets={name: Subset(**dict(each)) for name, each in config.subsets.items()},
            dpla=DplaSettings(**dict(config.dpla)),
        )
        self._context.bus.publish(Topic.RULES, description)
        self._announced = config
