"""Calls the validator: its checks of single files, and its reports on runs."""

from collections.abc import Sequence

from stook_client.models.paging import Page
from stook_client.models.run_records import CheckedRecordsRequest
from stook_client.models.validator import (
    Cause,
    FieldCount,
    RecordFinding,
    RecordRepair,
    RuleCount,
    Submission,
)
from stook_client.routes import Listing
from stook_client.services.base import ServiceClient
from stook_records import Loss, Record
from stook_records.records import Fate, Step
from stook_rules.results import GateName, Review, RuleHelp
from stook_rules.rule_set import RuleSet


class ValidatorClient(ServiceClient):
    def check_file(self, rules: RuleSet, name: str, content: bytes) -> Review:
        request = Submission.model_construct(rules=rules, name=name, content=content)
        return self._routes.post(Review, "validations", body=request)

    def svrl_reports(self, rules: RuleSet, name: str, content: bytes) -> list[str]:
        request = Submission.model_construct(rules=rules, name=name, content=content)
        return self._routes.post(list[str], "validations", "svrl", body=request)

    def describe_rules(self, rules: RuleSet) -> list[RuleHelp]:
        return self._routes.post(list[RuleHelp], "validations", "help", body=rules)

    def losses(
        self,
        run: str,
        *,
        record: str | None = None,
        fate: Fate | None = None,
        step: Step | None = None,
        cause: str | None = None,
    ) -> Listing[Loss]:
        return self._routes.listing(
            Page[Loss], "runs", run, "losses", record=record, fate=fate, step=step, cause=cause
        )

    def causes(self, run: str, limit: int) -> list[Cause]:
        """Returns the commonest causes for which the run lost records."""
        return self._routes.get(list[Cause], "runs", run, "causes", limit=limit)

    def findings(
        self,
        run: str,
        *,
        record: str | None = None,
        rule: str | None = None,
        gate: GateName | None = None,
    ) -> Listing[RecordFinding]:
        return self._routes.listing(
            Page[RecordFinding], "runs", run, "findings", record=record, rule=rule, gate=gate
        )

    def rule_counts(self, run: str) -> list[RuleCount]:
        return self._routes.get(list[RuleCount], "runs", run, "rules")

    def fixes(self, run: str, *, record: str | None = None) -> Listing[RecordRepair]:
        return self._routes.listing(Page[RecordRepair], "runs", run, "fixes", record=record)

    def field_counts(self, run: str) -> Listing[FieldCount]:
        return self._routes.listing(Page[FieldCount], "runs", run, "fields")

    def checked_records(self, run: str, gate: GateName, records: Sequence[str]) -> list[Record]:
        """Returns those of the records that the gate stopped, fixed or had findings on."""
        return self._routes.get(list[Record], "runs", run, "checked", gate=gate, record=records)

    def checked_batch(self, run: str, gate: GateName, records: Sequence[str]) -> list[Record]:
        """Works as `checked_records` does, for more ids than an address has room for."""
        request = CheckedRecordsRequest.model_construct(gate=gate, records=list(records))
        return self._routes.post(list[Record], "runs", run, "checked", body=request)
