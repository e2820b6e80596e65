import pytest

from stook_rules.file_check import review
from stook_rules.rule_set import RuleSet
from tests.libs.rules.markup import pattern, schema

RULES = RuleSet(files={}, rules=["a.sch"])
DECLARATION = '<?xml version="1.0" encoding="{}"?>'


@pytest.mark.parametrize(
    ("encoding", "end", "blank"),
    [
        ("utf-8", "\n", 70_000),
        ("utf-16", "\r\n", 70_000),
        ("iso-8859-1", "\r", 3),
        ("utf-16be", "\n", 3),
    ],
)
def test_a_finding_has_its_line_in_the_file_as_it_was_sent(write, encoding, end, blank):
    folder = write({"a.sch": schema(pattern("c", '<assert test="@id"/>'))})
    lines = [DECLARATION.format(encoding), "<r>", *[""] * blank, "<c>", "é", "</c>", "<c/>", "</r>"]

    found = review(folder, RULES, "a.xml", end.join(lines).encode(encoding)).findings

    assert [each.line for each in found] == [blank + 3, blank + 6]
