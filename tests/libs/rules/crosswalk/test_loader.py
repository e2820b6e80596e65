"""Profiles, paths, and the mistakes in a crosswalk's file."""

import pytest

from stook_rules.bundles.ad_hoc import collect_around, edited
from stook_rules.errors import RulesError
from tests.support.crosswalks import children, row

TYPES = "value,replacement\nZork,Text\n"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('titel = "A"', '"titel" is not one of DPLA\'s fields. Did you mean "title"?'),
        ('output = "mods"', "Put it above [fields]."),
        ('subject = { form = "A" }', '"form" is not a known key. Did you mean "from"?'),
        ('subject = { split = ";" }', "subject does not say where it comes from"),
        ('subject = { from = "A", first = "B" }', '"first" cannot stand beside "from"'),
        ("subject = 7", '"from" must be a name, an XPath, or a table'),
        ('subject = "Date (made"', "is not an XPath 1.0 expression"),
        ('subject = "Date(s)"', 'has no function "Date". If it is a column\'s name'),
        ('subject = "A[upper-case(.)]"', 'XPath 1.0 has no function "upper-case"'),
        ('subject = "A[dcterm:x]"', 'The prefix "dcterm" is not known. Did you mean "dcterms"?'),
        ('subject = "$title"', "There is no variable $title"),
        ('link = "$link"', "cannot use $link"),
        ('subject = { from = "A", match = "(" }', '"match" is not a regular expression'),
        ('subject = { from = "A", match = "a", write = "{1}" }', '"match" has no such group'),
        ("subject = { from = 'A', pattern = 'a', replace = '\\2' }", 'does not fit "pattern"'),
        ('subject = { from = "A", replace = "b" }', 'needs "pattern" beside it'),
        ('subject = { from = "A", split = "" }', "must give the text between the values"),
        ('subject = { from = "A", tidy = "no" }', "must be true or false"),
        ('subject = { value = "\\u0001" }', "has a control character"),
        ("date = { value = 1920 }", "must be text in quotation marks"),
        ('date = { from = "A", clean = "dates" }', 'not a cleaner. Did you mean "date"?'),
        ('date = { from = "A", clean = ["date", "type"] }', "cannot be both date and type"),
        ('date = { from = "A", clean = "date", order = "us" }', '"month-first" or "day-first"'),
        ('rights_uri = { default = "Free to use" }', '"Free to use", which is not recognised'),
        (
            'type = { from = "A", values = "typo.csv" }',
            'The file "typo.csv" is not among the rules',
        ),
        ('type = { from = "A", values = "../../x.csv" }', "x.csv"),
        ('type = { from = "A", values = "/etc/passwd" }', "/etc/passwd"),
        ("type = A", "Text goes in quotes"),
    ],
)
def test_a_mistake_in_a_field_is_reported_with_its_line(rules, line, message):
    with pytest.raises(RulesError) as raised:
        rules.apply(f'# Ours\n[fields]\ntitle = "Title"\n{line}\n', row())
    assert str(raised.value).startswith("crosswalks/a.toml, line 4: ")
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('profile = "tabel"', 'line 1: There is no profile "tabel". Did you mean "table"?'),
        ('profile = "a.toml"', "line 1: A crosswalk cannot be its own profile"),
        ('profile = "table"\noutput = "xml"', 'line 2: "output" must be "dc", "mods" or "keep"'),
        ('title = "Title"', 'line 1: "title" is not a key of a crosswalk. Put it under [fields].'),
        ("", "This crosswalk has no fields"),
        ('[fields.date]\nfrom = "A"\nclean = "x"', 'line 3: In date, "clean" names "x"'),
        ('output = "keep"\n[fields]\ndate = { join = "-" }', "line 3: In date, "),
    ],
)
def test_a_mistake_in_the_file_is_reported(rules, text, message):
    with pytest.raises(RulesError) as raised:
        rules.apply(text, row())
    assert message in str(raised.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_notepad_saves_it_is_read(rules, encoding):
    crosswalk = '[fields]\r\ntitle = { value = "Café" }\r\n'.encode(encoding)
    assert children(rules.apply(crosswalk, row())[0])["dcterms:title"] == ["Café"]


def test_a_hubs_own_crosswalk_can_be_a_profile(rules):
    ours = 'profile = "table"\n[fields]\nsubject = { from = "A", split = ";" }\nplace = "B"\n'
    rules.write("shared/ours.toml", ours + 'type = { from = "C", values = "types.csv" }')
    rules.write("shared/types.csv", TYPES)
    crosswalk = 'profile = "shared/ours.toml"\n[fields]\nsubject = { drop = "Elm" }\nplace = "A"'
    output, _ = rules.apply(crosswalk, row(Title="Trees", A="Oak;Elm", B="Maine", C="Zork"))
    assert children(output) == {
        "dcterms:title": ["Trees"],
        "dcterms:subject": ["Oak"],
        "dcterms:spatial": ["Oak;Elm"],
        "dcterms:type": ["Text"],
        "edm:dataProvider": ["Example Museum"],
    }


def test_a_mistake_in_a_profile_names_that_file(rules):
    rules.write("ours.toml", '[fields]\nsubject = { from = "A", splt = ";" }')
    with pytest.raises(RulesError, match=r"^ours\.toml, line 2: "):
        rules.apply('profile = "ours.toml"', row())


@pytest.mark.parametrize("path", ["values/t.csv", "crosswalks/values/t.csv"])
class TestAPathBesideTheCrosswalkOrFromTheTop:
    TEXT = '[fields]\ntitle = "T"\ntype = { from = "A", values = "values/t.csv" }'

    def test_it_is_found_in_a_run(self, rules, path):
        rules.write(path, TYPES)
        assert children(rules.apply(self.TEXT, row(A="Zork"))[0])["dcterms:type"] == ["Text"]

    def test_it_is_found_for_an_unsaved_edit(self, rules, path):
        rules.write(path, TYPES)
        with edited(rules.folder, {"crosswalks/a.toml": self.TEXT}, ["crosswalks/a.toml"]) as copy:
            assert (copy / path).read_text() == TYPES

    def test_it_is_found_for_a_file_named_on_the_command_line(self, rules, path):
        rules.write(path, TYPES)
        rules.write("crosswalks/a.toml", self.TEXT)
        bundle, _ = collect_around([rules.folder / "crosswalks/a.toml"])
        assert bundle.files["values/t.csv"] == TYPES.encode()
