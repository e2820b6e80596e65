"""Runs the hub's tests of a source's rules, with or without unsaved edits."""

from collections.abc import Iterator, Set
from pathlib import Path

from stook_client.models.harvester.workbench import MOST_FAILURES, Draft, Tested, TestsRequest
from stook_harvester.hub import Hub
from stook_harvester.runs.draft_rules import open_rules
from stook_rules.bundles.ad_hoc import edited
from stook_rules.bundles.pack import normalize
from stook_rules.errors import RulesError
from stook_rules.results import Result
from stook_rules.testing import Totals, collect_tests, find_tests, run_tests
from stook_runtime.service import Context
from stook_runtime.tasks.queue import Job


def run_rule_tests(context: Context, hub: Hub, request: TestsRequest, job: Job) -> Tested:
    config = hub.source(request.source).config.rules
    named = (path for paths in config.paths().values() for path in paths)
    concerned = set(map(normalize, [*named, *request.edits]))
    with open_rules(hub, context, config, Draft(ref=request.ref), []) as root:
        files = find_tests(root)
        results = [
            result
            for path in job.track(files, len(files))
            for result in _run(context, root, path, request, concerned)
        ]
    totals = Totals.of(results)
    return Tested(
        files=len({each.file for each in results}),
        passed=totals.passed,
        failed=totals.failed,
        pending=totals.pending,
        failures=[each for each in results if each.is_bad][:MOST_FAILURES],
    )


def _run(
    context: Context, root: Path, path: str, draft: Draft, concerned: Set[str]
) -> Iterator[Result]:
    """A file that cannot be read is reported, since it may be about any rules."""
    try:
        with edited(root, draft.edits, [path], collect_tests) as folder:
            if not concerned.isdisjoint(collect_tests(folder, [path]).files):
                yield from run_tests(folder, [path], context.workers.call)
    except RulesError as error:
        yield Result(path, None, "The file cannot be run", "error", str(error))
