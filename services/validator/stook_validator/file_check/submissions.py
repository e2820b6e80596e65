"""Checks files that are sent with their rules. Nothing of a checked file is kept."""

from functools import partial
from pathlib import Path

from stook_client.models.validator import Submission
from stook_records import Bundle, Record
from stook_records.errors import InvalidError
from stook_rules.errors import RecordError
from stook_rules.file_check import review
from stook_rules.results import Review
from stook_rules.rule_set import RuleSet
from stook_rules.validations import RuleHelp, describe, svrl
from stook_rules.xml.parsing import XmlError, parse, serialize
from stook_runtime.process.workers import WorkerLostError
from stook_runtime.service import Context


class Submissions:
    def __init__(self, context: Context) -> None:
        self._context = context

    def review(self, sent: Submission) -> Review:
        work = partial(review, self._folder(sent.rules), sent.rules, sent.name)
        try:
            return self._context.workers.call(work, sent.content)
        except WorkerLostError as error:
            raise InvalidError(f"{sent.name or 'The file'} cannot be checked: {error}") from error

    def svrl(self, sent: Submission) -> list[str]:
        try:
            record = Record(sent.name, serialize(parse(sent.content)))
            return self._context.workers.call(
                partial(_svrl, self._folder(sent.rules), sent.rules), record
            )
        except (XmlError, WorkerLostError) as error:
            raise InvalidError(f"{sent.name or 'The file'} cannot be checked: {error}") from error

    def help(self, rules: RuleSet) -> list[RuleHelp]:
        return self._context.workers.call(partial(_help, self._folder(rules)), rules)

    def _folder(self, rules: RuleSet) -> Path:
        return self._context.bundles.add(Bundle(rules.files))


def _svrl(folder: Path, rules: RuleSet, record: Record) -> list[str]:
    reports = []
    for path in rules.rules:
        if isinstance(report := svrl(folder, path, record, rules.phases.get(path)), RecordError):
            raise InvalidError(report.reason)
        reports.append(report)
    return reports


def _help(folder: Path, rules: RuleSet) -> list[RuleHelp]:
    return [each for path in rules.rules for each in describe(folder, path, rules.phases.get(path))]
