"""Calls the routes that all services share."""

from stook_client.models.health import Diagnosis
from stook_client.routes import Routes
from stook_client.services.backups import BackupsClient
from stook_client.services.tasks import TasksClient


class ServiceClient:
    def __init__(self, routes: Routes) -> None:
        self._routes = routes
        self.tasks = TasksClient(routes)
        self.backups = BackupsClient(routes, self.tasks)

    def checks(self) -> list[Diagnosis]:
        return self._routes.get(list[Diagnosis], "checks")
