"""Reads from a page's address which records the review and field pages are about."""

from typing import Literal

from fastapi import Response
from pydantic import BaseModel

from stook_client.client import Client
from stook_client.models.indexer.search import Scope
from stook_console.web.auth import Visitor
from stook_records.errors import InvalidError


class PageScope(BaseModel):
    env: Literal["dev", "prod", "harvested"] = "dev"
    source: str = ""
    run: str = ""

    def resolve(self, client: Client) -> Scope | None:
        """Returns the indexer's scope, or None while a harvest is still being indexed."""
        if self.env != "harvested":
            return Scope.model_construct(
                environment=self.env, source=self.source or None, run=self.run or None
            )
        if not self.source:
            raise InvalidError("Choose a source, to see its records as they were harvested.")
        run = client.harvester.index_harvest(self.source)
        return Scope(run=run.run) if run.status == "done" else None

    def wait(self, visitor: Visitor) -> Response:
        title, text = (
            f"Indexing the harvest of {self.source}",
            "This is done once for each harvest.",
        )
        return visitor.page("waiting.html", title=title, text=text)

    @property
    def query(self) -> dict[str, str]:
        return {"env": self.env * (self.env != "dev"), "source": self.source, "run": self.run}
