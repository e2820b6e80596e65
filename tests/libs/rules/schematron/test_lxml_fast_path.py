"""The shortcut past Saxon, against Saxon."""

import random
from xml.sax.saxutils import escape

import pytest

from stook_rules.schematron import check_all, load_schematron
from stook_rules.xml.positions import Positions
from tests.libs.rules.markup import pattern, schema

PREFIX = '<ns prefix="p" uri="urn:p"/>'
CONTEXTS = ["/", "/r", "*", "//*", "a", "r/p:b", "a | p:b", "@k", "a[@k]", "*[local-name()='b']"]
PATHS = [".", "..", "a", "*", "@k", "@*", "p:b", "p:*", "//a", "a/@k", ".//p:b", "a | p:b", "/r/a"]
TEXTS = ["", " ", "x", " x\ty ", "1", "1.0", "\u00a0", "é😀", "<![CDATA[x]]>", "x<!-- -->y"]


def expression(chance, depth):
    path, other = chance.choices(PATHS, k=2)
    text = chance.choice(["''", "'x'", "'x y'", "'1'", "'b'", "'é'"])
    forms = [
        path,
        f"{path} = {text}",
        f"{path} != {other}",
        f"normalize-space({path})",
        f"contains({path}, {text})",
        f"starts-with(normalize-space({path}), {text})",
        f"local-name({path}) = {text}",
    ]
    if depth:
        left, right = expression(chance, depth - 1), expression(chance, depth - 1)
        forms += [f"not({left})", f"{left} or {right}", f"({left}) and {right}", f"*[{left}]"]
        forms += [f"({left}) = ({right})"]
    return chance.choice(forms)


def assertion(chance):
    kind, test = chance.choice(["assert", "report"]), escape(expression(chance, 2))
    message = chance.choice(["", " Fix\n it.", "Fix <emph>it</emph>."] * 3 + ["Fix <name/>."])
    return f'<{kind} test="{test}">{message}</{kind}>'


def rules(chance):
    return "".join(
        f'<rule context="{context}">{assertion(chance)}{assertion(chance)}</rule>'
        for context in chance.choices(CONTEXTS, k=chance.randint(1, 2))
    )


def content(chance, depth):
    parts = [chance.choice(TEXTS)]
    for name in chance.choices(["a", "p:b", "b"], k=chance.randrange(3) if depth else 0):
        attribute = chance.choice(["", ' k=""', ' k="x"', ' k="1"'])
        parts.append(f"<{name}{attribute}>{content(chance, depth - 1)}</{name}>")
    return "".join(parts)


def test_generated_schemas_give_what_saxon_alone_gives(write):
    chance, screened, spared = random.Random(1), 0, 0
    records = [f'<r xmlns:p="urn:p">{content(chance, 2)}</r>' for _ in range(40)]
    for number in range(100):
        body = "".join(f"<pattern>{rules(chance)}</pattern>" for _ in range(chance.randint(1, 2)))
        path = f"{number}.sch"
        folder = write({path: schema(PREFIX + body)})
        plain = load_schematron(folder, path)
        documents = [*records, "<torn>"]
        assert check_all(folder, [path], documents) == [plain.check(documents)], body
        if plain.fast_path:
            screened += 1
            spared += sum(bool(plain.fast_path.check(Positions(each))) for each in records)
    assert screened > 80
    assert spared > 500


@pytest.mark.parametrize(
    "test",
    [
        "a = 1",
        "a &gt; b",
        "a * b",
        "a div b",
        "a - b",
        "count(a)",
        "text()",
        "following::a",
        "@*/1",
    ],
)
def test_what_the_engines_may_differ_on_is_left_to_saxon(write, test):
    folder = write({"a.sch": schema(pattern("r", f'<assert test="{test}"/>'))})
    assert load_schematron(folder, "a.sch").fast_path is None
