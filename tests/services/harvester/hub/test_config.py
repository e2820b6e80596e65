import pytest

from stook_records.errors import InvalidError
from tests.support.hubs import NEEDS_TITLE, counts, dc

pytestmark = pytest.mark.one_back_end

OAI = '[harvest]\nkind = "oai"\nurl = "http://127.0.0.1:9/oai"\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            OAI + 'set = ["a"]',
            'line 4: "set" is not a known key in [harvest]. Did you mean "sets"?',
        ),
        (OAI + "[rule]", 'line 4: "rule" is not a known key. Did you mean "rules"?'),
        (OAI + "sets = [maps]", "line 4: Invalid value. Text goes in quotes"),
        (OAI + "sets = 3", 'line 4: "sets" in [harvest] should be a list'),
        ('\n[harvest]\nkind = "oai"', 'line 2: "url" is missing in [harvest]'),
        ('[harvest]\nkind = "csv"', 'line 2: "csv" is not a known kind'),
        (
            '[harvest]\nkind = "oai"\nurl = "example.edu"',
            'line 3: "url" in [harvest] must be a web',
        ),
        ('[harvest]\nkind = "xml"\npath = "nowhere"', "line 3: there is no file or folder nowhere"),
        ('[harvest]\nkind = "xml"\npath = "."\nid = "no:id"', 'line 4: "id" in [harvest] is not a'),
        (OAI + '[publish]\nset = "a b"', 'line 5: "set" in [publish] must be false, or a name'),
        (OAI + '[publish]\nid = "concat("', "line 5: "),
        ('schedule = "daily"\n' + OAI, 'line 1: "schedule" must be false, or a cron expression'),
        ("", '"harvest" is missing'),
    ],
)
def test_a_mistake_in_a_source_file_is_told_by_its_line(site, name, text, message):
    site.write(f"sources/{name}.toml", text)
    with pytest.raises(InvalidError, match=f"^sources/{name}.toml") as refusal:
        site.start(name)
    assert message in str(refusal.value)


def test_a_source_overrides_the_hubs_defaults_key_by_key(hub):
    rules = hub.write("needs-title.sch", NEEDS_TITLE)
    defaults = f'[defaults.rules]\nharvest_filter = "{rules}"\n[defaults.publish]\nid = "\'same\'"'
    hub.write("hub.toml", defaults)
    records = [dc("1"), dc("2"), dc("3", title="")]
    hub.records("plain", records)
    hub.records("own-ids", records, publish={"id": "dc:identifier"})
    own_ids, plain = hub.stook("run", "--json").lines
    assert counts(plain) == {"published": 1, "duplicates": 1, "rejected": 1}
    assert counts(own_ids) == {"published": 2, "rejected": 1}
