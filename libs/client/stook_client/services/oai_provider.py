"""Calls the OAI provider: its feeds, their visits, and its checks against DPLA."""

from collections.abc import Mapping

from stook_client.models.oai_provider.dpla_comparison import (
    Comparison,
    ComparisonRequest,
    Lookup,
    UploadedFile,
)
from stook_client.models.oai_provider.feeds import FeedStatus, Visit
from stook_client.models.oai_provider.preflight import Preflight, PreflightRequest, Verdict
from stook_client.models.paging import Page
from stook_client.models.tasks import Upload
from stook_client.models.values import SheetFormat
from stook_client.routes import Listing
from stook_client.services.base import ServiceClient
from stook_client.services.tasks import StartedTask
from stook_records.feeds import Environment


class ProviderClient(ServiceClient):
    def feeds(self) -> Listing[FeedStatus]:
        return self._routes.listing(Page[FeedStatus], "feeds")

    def feed(self, feed: str) -> FeedStatus:
        """Returns a feed's status. It waits until the feed shows every move made so far."""
        return self._routes.get(FeedStatus, "feeds", feed)

    def visits(self, feed: str | None = None) -> Listing[Visit]:
        """Lists who harvested, the newest first."""
        return self._routes.listing(Page[Visit], "visits", feed=feed)

    def verdict(self, feed: str, identifier: str) -> Verdict:
        return self._routes.get(Verdict, "feeds", feed, "verdict", identifier=identifier)

    def look_up(self, feed: str, identifier: str) -> Lookup:
        return self._routes.get(Lookup, "feeds", feed, "lookup", identifier=identifier)

    def start_preflight(
        self,
        source: str,
        environment: Environment = "dev",
        *,
        links: bool,
        form: SheetFormat = "csv",
    ) -> StartedTask[Preflight]:
        request = PreflightRequest.model_construct(
            source=source, environment=environment, links=links, format=form
        )
        return self.tasks.start(Preflight, "preflights", request)

    def start_dpla_comparison(
        self, feed: str, download: str | Mapping[str, Upload], form: SheetFormat
    ) -> StartedTask[Comparison]:
        """`download` is an address in S3, or uploaded files by their names."""
        request = ComparisonRequest.model_construct(feed=feed, format=form)
        if isinstance(download, str):
            request.s3 = download
        else:
            request.files = [
                UploadedFile.model_construct(name=name, upload=upload)
                for name, upload in download.items()
            ]
        return self.tasks.start(Comparison, "dpla-comparisons", request)
