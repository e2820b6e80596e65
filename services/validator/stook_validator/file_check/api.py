"""Declares the routes that check a file and describe rules."""

from stook_client.models.validator import Submission
from stook_records import Finding
from stook_rules.file_check import RULE_SET_EXAMPLE
from stook_rules.results import Review, RuleHelp
from stook_rules.rule_set import RuleSet
from stook_runtime.http.roles import needs
from stook_runtime.http.router import Router
from stook_validator.file_check.submissions import Submissions

_ADVICE = "The record has no title. Add one."
FILE_CHECK_EXAMPLES = [
    RULE_SET_EXAMPLE,
    Submission(rules=RULE_SET_EXAMPLE, name="12.xml", content=b"<dc/>"),
    Review([Finding("title.toml", "no-title", None, "error", _ADVICE, "/dc", 1)], records=1),
    RuleHelp("ingest.sch", "Required fields", "no-title", "error", "dc", _ADVICE, ""),
]


def file_check_routes(submissions: Submissions) -> Router:
    router = Router()

    @router.post("/validations")
    @needs("editor")
    def check_file(submission: Submission) -> Review:
        """Check one file, and fix it if the rules have fixes. Nothing is kept."""
        return submissions.review(submission)

    @router.post("/validations/svrl")
    @needs("editor")
    def report_in_svrl(submission: Submission) -> list[str]:
        """An SVRL report on the file as a whole, for each validation."""
        return submissions.svrl(submission)

    @router.post("/validations/help")
    @needs("editor")
    def describe_rules(rules: RuleSet) -> list[RuleHelp]:
        """What the rules ask for, in their own words."""
        return submissions.help(rules)

    return router
