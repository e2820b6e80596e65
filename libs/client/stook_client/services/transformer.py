"""Calls the transformer."""

from stook_client.services.base import ServiceClient
from stook_records import Record


class TransformerClient(ServiceClient):
    def output(self, run: str, record: str) -> Record:
        """Returns what the transforms made of a record, by its harvested id."""
        return self._routes.get(Record, "runs", run, "output", record=record)
