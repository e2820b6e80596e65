"""Brings the clients of all the services together."""

from functools import cached_property
from typing import TYPE_CHECKING

from stook_client.http import Api
from stook_client.routes import Routes
from stook_client.services.base import ServiceClient

if TYPE_CHECKING:
    import httpx

    from stook_client.services.console import ConsoleClient
    from stook_client.services.harvester import HarvesterClient
    from stook_client.services.indexer import IndexerClient
    from stook_client.services.oai_provider import ProviderClient
    from stook_client.services.transformer import TransformerClient
    from stook_client.services.validator import ValidatorClient


class Client:
    """Calls the services behind one address.

    For example, `client.harvester.run(run_id)` returns a `RunStatus`. A refusal is raised as a
    `StookError`, such as `NotFoundError`, and a service that is away as an `OutageError`.
    Each service's client is imported when first used, since defining its models takes time.
    """

    def __init__(self, http: "httpx.Client", token: str | None = None) -> None:
        self._api = Api(http, token)

    @cached_property
    def harvester(self) -> "HarvesterClient":
        from stook_client.services.harvester import HarvesterClient

        return HarvesterClient(Routes(self._api, "harvester"))

    @cached_property
    def validator(self) -> "ValidatorClient":
        from stook_client.services.validator import ValidatorClient

        return ValidatorClient(Routes(self._api, "validator"))

    @cached_property
    def transformer(self) -> "TransformerClient":
        from stook_client.services.transformer import TransformerClient

        return TransformerClient(Routes(self._api, "transformer"))

    @cached_property
    def indexer(self) -> "IndexerClient":
        from stook_client.services.indexer import IndexerClient

        return IndexerClient(Routes(self._api, "indexer"))

    @cached_property
    def oai_provider(self) -> "ProviderClient":
        from stook_client.services.oai_provider import ProviderClient

        return ProviderClient(Routes(self._api, "oai-provider"))

    @cached_property
    def console(self) -> "ConsoleClient":
        from stook_client.services.console import ConsoleClient

        return ConsoleClient(Routes(self._api, "console"))

    def service(self, name: str) -> ServiceClient:
        """Returns the part that all services share: checks, tasks and backups."""
        return ServiceClient(Routes(self._api, name))
