"""Fetches rule bundles from the topic `stook.rules`, so that services need no shared disk."""

from contextlib import closing
from pathlib import Path

from stook_records import Bundle, BundlePinned, Topic, decode
from stook_records.errors import NotFoundError
from stook_rules.bundles.unpack import unpack
from stook_runtime.bus import Bus


class Bundles:
    def __init__(self, bus: Bus, cache: Path) -> None:
        self._bus = bus
        self._cache = cache

    def add(self, bundle: Bundle) -> Path:
        return unpack(bundle, self._cache)

    def folder(self, name: str) -> Path:
        """A local folder that holds the bundle's files."""
        if name.isalnum() and (folder := self._cache / name).is_dir():
            return folder
        with closing(self._bus.reader(Topic.RULES)) as reader:
            for message in reader.catch_up():
                if message.key == name and isinstance(event := decode(message.value), BundlePinned):
                    return self.add(event.bundle)
        raise NotFoundError(f"The rules bundle {name} is not in {Topic.RULES}.")
