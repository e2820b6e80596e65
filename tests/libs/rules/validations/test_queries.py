import pytest

from stook_records import Finding, Record
from stook_rules.errors import RulesError
from stook_rules.validations import validate

RULES = """[[rule]]
id = "title"
must_match = "r_title:*"
message = "Add a title."

[[rule]]
"""


def test_queries_that_must_and_must_not_match(write):
    second = 'id = "x"\nmust_not_match = "r_title:untitled"\nmessage = "No."\nseverity = "warning"'
    texts = [
        "<r><title>Maps</title></r>",
        "<r><title> </title></r>",
        "<r><title>Untitled</title></r>",
    ]
    folder = write({"a.toml": RULES + second})
    assert validate(folder, ["a.toml"], [Record("1", text) for text in texts], {}) == [
        [
            [],
            [Finding("a.toml", "title", None, "error", "Add a title.", "/", None)],
            [Finding("a.toml", "x", None, "warning", "No.", "/", None)],
        ]
    ]


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ('id = "x"', 'needs "must_match" or "must_not_match"'),
        ('id = "x"\nmust_match = "a"\nmust_not_match = "b"', "but not both"),
        ('id = "x"\nmust_match = "(a"', "never closed"),
        ('id = "x"\nmust_match = " "', "nothing to look for"),
        ('id = "x"\nmustmatch = "a"', 'Did you mean "must_match"'),
        ('id = "x"\nmust_match = "a"\nseverity = "bad"', "'error', 'warning' or 'info'"),
        ('id = "title"\nmust_match = "a"', 'has the id "title" too'),
    ],
)
def test_a_mistake_names_its_rule(write, keys, problem):
    with pytest.raises(RulesError, match=rf"^a\.toml, line 6: .*{problem}"):
        validate(write({"a.toml": f'{RULES}message = "No."\n{keys}'}), ["a.toml"], [], {})
