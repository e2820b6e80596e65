import pytest

from stook_rules.errors import RulesError
from stook_rules.xslt.stylesheet import load_stylesheet
from tests.libs.rules.markup import showing, stylesheet

RECORD = "<r/>"
GIVEN = {"text": "é😀 <'", "p:on": "false", "fixed": "f", "own": "2", "empty": "", "no such": ""}
TYPED = 'version="3.0" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:p="urn:p"'


@pytest.fixture
def folder(write):
    text = stylesheet(
        '<xsl:param name="text"/><xsl:param name="n" as="xs:integer" required="yes"/>'
        '<xsl:param name="p:on" as="xs:boolean" select="true()"/><xsl:param name="kept">k'
        '</xsl:param><xsl:param name="fixed" static="yes" select="0"/><xsl:param name="empty">e'
        '</xsl:param><xsl:variable name="own" select="1"/>'
        + showing("$text, $n idiv 2, not($p:on), $kept, $fixed, $own, string-length($empty)"),
        f'{TYPED} exclude-result-prefixes="#all"',
    )
    return write({"a.xsl": text})


def test_parameters_take_their_types_in_a_batch_and_singly(folder):
    for n, half in (("5", 2), ("8", 4)):  # In one folder, so that a stale stylesheet would show.
        loaded = load_stylesheet(folder, "a.xsl", GIVEN | {"n": n})
        assert loaded.batched
        assert loaded.apply([RECORD]) == loaded.apply_singly([RECORD])
        assert loaded.apply([RECORD]) == [f"<o>é😀 &lt;' {half} true k f 1 0</o>"]


def test_a_required_parameter_without_a_value_is_named_with_its_line(folder):
    with pytest.raises(RulesError, match=r'a\.xsl, line 2: The parameter "n" needs a value'):
        load_stylesheet(folder, "a.xsl", GIVEN)


def test_a_value_of_the_wrong_type_is_quoted(folder):
    with pytest.raises(RulesError, match="five"):
        load_stylesheet(folder, "a.xsl", {"n": "five"})
