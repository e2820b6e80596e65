"""Reads the result of a task that was started elsewhere, by the task's kind."""

from pydantic import BaseModel

from stook_client.models.backups import Packed, Restored
from stook_client.models.harvester.feed_comparison import Comparison as FeedComparison
from stook_client.models.harvester.impact import Impact
from stook_client.models.harvester.workbench import Tested
from stook_client.models.indexer.exports import Export
from stook_client.models.indexer.queries import QuerySummary
from stook_client.models.oai_provider.dpla_comparison import Comparison as DplaComparison
from stook_client.models.oai_provider.preflight import Preflight
from stook_client.models.tasks import Task
from stook_client.services.tasks import read_result

RESULT_TYPES: dict[str, type[BaseModel]] = {
    "backup": Packed,
    "dpla-comparison": DplaComparison,
    "export": Export,
    "feed-comparison": FeedComparison,
    "impact": Impact,
    "preflight": Preflight,
    "query": QuerySummary,
    "restore": Restored,
    "tests": Tested,
}


def task_result(task: Task) -> BaseModel | None:
    """Returns None if the task has no result, or is of a kind that this version does not know."""
    result_type = RESULT_TYPES.get(task.kind)
    return read_result(task, result_type) if result_type and task.result else None


def task_source(task: Task) -> str | None:
    """Returns the source that a task's request names, if it names one."""
    source = task.request.get("source")
    return source if isinstance(source, str) else None
