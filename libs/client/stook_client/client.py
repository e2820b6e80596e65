"""Brings the clients of all the services together."""

from functools import cached_property
from typing import TYPE_CHECKING

from stook_client.http import Api
from stook_client.routes import Routes
from stook_client.services.base import ServiceClient
from stook_client.services.harvester import HarvesterClient
from stook_client.services.indexer import IndexerClient
from stook_client.services.oai_provider import ProviderClient
from stook_client.services.transformer import TransformerClient
from stook_client.services.validator import ValidatorClient

if TYPE_CHECKING:
    import httpx

    from stook_client.services.console import ConsoleClient


class Client:
    """Calls the services behind one address.

    For example, `client.harvester.run(run_id)` returns a `RunStatus`. A refusal is raised as a
    `StookError`, such as `NotFoundError`, and a service that is away as an `OutageError`.
    """

    def __init__(self, http: "httpx.Client", token: str | None = None) -> None:
        self._api = api = Api(http, token)
        self.harvester = HarvesterClient(Routes(api, "harvester"))
        self.validator = ValidatorClient(Routes(api, "validator"))
        self.transformer = TransformerClient(Routes(api, "transformer"))
        self.indexer = IndexerClient(Routes(api, "indexer"))
        self.oai_provider = ProviderClient(Routes(api, "oai-provider"))

    @cached_property
    def console(self) -> "ConsoleClient":
        # Imported here, since the pattern for users' names takes 40 ms to compile.
        from stook_client.services.console import ConsoleClient

        return ConsoleClient(Routes(self._api, "console"))

    def service(self, name: str) -> ServiceClient:
        """Returns the part that all services share: checks, tasks and backups."""
        return ServiceClient(Routes(self._api, name))
