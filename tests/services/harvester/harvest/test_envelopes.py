"""A record taken out of its envelope is, to the byte, what parsing the envelope would give."""

import random

import pytest

from stook_harvester.harvest import envelopes
from stook_harvester.harvest.envelopes import as_rules_see
from stook_harvester.readers.oai_records import RECORD
from stook_rules.xml.namespaces import NAMESPACES
from stook_rules.xml.parsing import oai_metadata, parse, serialize

OAI = NAMESPACES["oai"]
TEXTS = ["", "", "\n ", "é 😀", "a&amp;b &lt;/a&gt; ]]&gt;", "Who? Me!", "&#13;\t", "/>", "&e;"]
TEXTS += ["<![CDATA[]]>", "<![CDATA[</a>]]>", "&nothing;"]
ASIDES = ["<!-- </a><a> -->", "<?pi </a> ?>"]
VALUES = ["", "x", "é 😀", "a>b/", "&lt;&quot;&#10;&#9;", " two  spaces "]
NAMES = ["a", "a", "ab", "p:a", "q:b", "record", "metadata", "header", "o:metadata", "é"]
URIS = ["urn:one", "urn:two", "http://x/?a=1&amp;b=2", OAI]


def by_parsing(envelope):
    return serialize(oai_metadata(parse(envelope)))


class Pages:
    """Writes random replies, with namespaces declared, repeated and hidden at every level."""

    def __init__(self, seed):
        self._rng = random.Random(seed)

    def page(self):
        header = self._tag("o:header", self._tag("o:identifier", "a") + "<o:setSpec/>")
        metadata = self._tag("o:metadata", self._some(1, 3) + self._rarely(self._some(1, 1)))
        about = self._rarely(self._tag("o:about", self._some(1, 2)))
        parts = [self._rarely(self._some(1, 1)), header, metadata, about]
        record = self._tag("o:record", "".join(self._text() + each for each in parts))
        declared = f'xmlns="{OAI}" xmlns:q="urn:q" xmlns:o="{OAI}" xmlns:p="urn:p"'
        page = f"<OAI-PMH {declared}>{self._tag('o:ListRecords', record)}</OAI-PMH>"
        return f'<!DOCTYPE OAI-PMH [<!ENTITY e "entity"><!ENTITY nothing "">]>{page}'

    def _rarely(self, text):
        return text if self._rng.random() < 0.1 else ""

    def _text(self):
        return self._rng.choice(ASIDES if self._rng.random() < 0.005 else TEXTS)

    def _some(self, number, depth):
        children = (
            self._some(self._rng.randrange(3), depth - 1) if depth else "" for _ in range(number)
        )
        return "".join(self._tag(self._rng.choice(NAMES), each) for each in children)

    def _tag(self, name, content):
        rng = self._rng
        given = {each: rng.choice(URIS) for each in ("xmlns:p", "xmlns:r")}
        given |= {"xmlns:o": OAI, "xmlns": rng.choice(["", *URIS])}
        given |= {each: rng.choice(VALUES) for each in ("k", "p:k", "q:l", "xml:lang")}
        chosen = rng.sample(sorted(given), rng.choice([0, 0, 1, 3]))
        if name.startswith("o:") and "xmlns" not in chosen and rng.random() < 0.5:
            name = name[2:]
            chosen, given["xmlns"] = [*chosen, "xmlns"], OAI
        attributes = "".join(f' {each}="{given[each]}"' for each in chosen)
        return f"<{name}{attributes}>{self._text()}{content}{self._text()}</{name}>"


@pytest.mark.parametrize(
    "seeds", [range(500), pytest.param(range(500, 10_000), marks=pytest.mark.slow)]
)
def test_any_record_is_as_parsing_would_give_it(seeds):
    for seed in seeds:
        for record in parse(Pages(seed).page()).iter(RECORD):
            if oai_metadata(record) is not None:
                envelope = serialize(record)
                assert as_rules_see("a", envelope, unwrap=True).xml == by_parsing(envelope), seed


def test_records_with_the_same_start_tags_are_not_each_parsed(monkeypatch):
    parsed = []
    monkeypatch.setattr(envelopes, "parse", lambda text: parsed.append(text) or parse(text))
    for number in range(3):
        envelope = (
            f'<record xmlns="{OAI}" xmlns:p="urn:once"><header><identifier>{number}</identifier>'
            f"</header><metadata><p:r><p:t>{number}?</p:t></p:r></metadata><about><p:r>x</p:r>"
            "</about></record>"
        )
        assert as_rules_see("a", envelope, unwrap=True).xml == by_parsing(envelope)
    assert len(parsed) == 1
