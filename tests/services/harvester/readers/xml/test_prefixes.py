from stook_harvester.readers.xml.prefixes import declare_prefixes
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import parse
from tests.support.readers import harvest_text


def test_undeclared_prefixes_are_declared_wherever_they_first_come(tmp_path):
    filler = "<x/>" * 20_000
    first = '<r xmlns:dc="urn:own"><dc:x/><my:id>1</my:id></r>'
    text = f"<all>{first}{filler}<r>{'<dc:x/>' * 200}<my:id xlink:href=''>2</my:id></r></all>"
    harvested = harvest_text(tmp_path, text, record="r", id="my:id", namespaces={"my": "urn:a&b"})
    assert [parse(fact.xml)[0].nsmap["dc"] for fact in harvested.facts] == [
        "urn:own",
        NAMESPACES["dc"],
    ]
    assert [each.split('"')[1] for each in harvested.warnings] == ["dc", "xlink"]


def test_prefixes_are_declared_in_a_text_whatever_else_is_wrong_with_it():
    body = f"{'<dc:x/>' * 200}<my:x/><odd:x/> edm:text & more</r>"
    text, added = declare_prefixes(f"<r>{body}", {"my": "urn:my"})
    assert added == ["dc", "my"]
    assert text == f'<r xmlns:my="urn:my" xmlns:dc="{NAMESPACES["dc"]}">{body}'
