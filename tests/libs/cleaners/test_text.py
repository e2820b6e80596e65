import pytest

from stook_cleaners.text import is_placeholder, tidy, trim_punctuation


@pytest.mark.parametrize(
    ("value", "tidied"),
    [
        ("  Main \t Street\r\n", "Main Street"),
        ("<p>The <i>Titanic</i>'s band</p><p>1912</p>", "The Titanic's band 1912"),
        ("one<BR>two<br />three", "one two three"),
        ('<a href="a?b=1&c=2" target=_blank>Ask us</a>', "Ask us"),
        ('<title render="italic">Walden</title>', "Walden"),
        ("<!-- a note --><style>p {}</style>Map<o:p></o:p>", "Map"),
        ("<![CDATA[Map]]>", "Map"),
        ("&lt;b&gt;Map&lt;/b&gt;", "Map"),
        ("&lt;unknown&gt;", "<unknown>"),
        ("Smith &amp;amp; Sons&nbsp;&#8211; caf&amp;eacute;", "Smith & Sons \u2013 café"),
        ("CafÃ©", "Café"),
        ("MÃ\x83Â¼nchen", "München"),
        ("the Libraryâ€™s", "the Library\u2019s"),
        ("the Library\x92s", "the Library\u2019s"),
        ("\x98The \x9cmill", "The mill"),
        ("Cafe\u0301", "Café"),
        ("\ufeffLi\u200bbra\x7fry\x00\u200d&#1;\ud800\uffff", "Library"),
    ],
)
def test_tidying_gives_plain_text(value, tidied):
    assert tidy(value) == tidied


@pytest.mark.parametrize(
    "value",
    [
        *["<unknown>", "<1920>", "<title>", "a < b", "a <b and c> d", "<ann@example.org>"],
        *["AT&T", "B&O; C&O", "http://example.org/?a=1&copy=2", "<http://example.org/>"],
        *["\u201cCurly\u201d", "½ ﬁ ²", "SÃO PAULO", "Châteauroux", "«Été»", "日本語"],
        "\u0645\u06cc\u200c\u0631\u0648\u0645",  # Persian spelling needs this zero-width character.
    ],
)
def test_tidying_keeps_what_is_text(value):
    assert tidy(value) == value


@pytest.mark.parametrize(
    ("value", "trimmed"),
    [
        ("The mill /", "The mill"),
        ("Nashville :", "Nashville"),
        ("; Mills, ;", "Mills"),
        ("-- Mills --", "Mills"),
        ("Mills -- Tennessee.", "Mills -- Tennessee"),
        ("United States. Army. Corps of Engineers.", "United States. Army. Corps of Engineers"),
        ("Memphis (Tenn.).", "Memphis (Tenn.)"),
        ("Smith, Ann, 1850-1920.", "Smith, Ann, 1850-1920"),
        ("Smith, Ann, 1920-.", "Smith, Ann, 1920-"),
        ("Longman and Co.,", "Longman and Co."),
        ("Smith, John, Jr..", "Smith, John, Jr."),
        ("Car wash.", "Car wash"),
        ("World War I.", "World War I"),
        ("Women's.", "Women's"),
        ("[Nashville :", "Nashville"),
        ("London],", "London"),
        (" ; ", ""),
    ],
)
def test_stray_punctuation_is_trimmed(value, trimmed):
    assert trim_punctuation(value) == trimmed


@pytest.mark.parametrize(
    "value",
    [
        *["", "Smith, J.", "King, Jr.", "Memphis, Tenn.", "Seattle, Wash.", "SMITH & CO.", "U.S."],
        *["Ph.D.", "8 x 10 in.", "And then...", "And then . . .", "...and then", ". . . and then"],
        *["1920-", "19--", "1920/", "1920/..", "-1865", "[Main Street]", "(Tenn.)", "Why?"],
        *[".22 rifle", "http://example.org/", '"Home."'],
        "The mill stood by the river. It burned down in the winter of that year.",
    ],
)
def test_punctuation_that_means_something_is_kept(value):
    assert trim_punctuation(value) == value


@pytest.mark.parametrize(
    "value",
    [
        *["unknown", "Unknown.", "<unknown>", "n/a", "#N/A", "none", "null", "TBD", "NaN", "#REF!"],
        *["[s.n.]", "[S.l. : s.n.]", "[publisher not identified]", "n.d.", "-", "???", " ", ""],
    ],
)
def test_a_placeholder_is_recognised(value):
    assert is_placeholder(value)


@pytest.mark.parametrize(
    "value", ["Untitled", "Anonymous", "Unknown soldier", "The Unknown", "N.D.", "Nan", "0", "X"]
)
def test_a_real_value_is_no_placeholder(value):
    assert not is_placeholder(value)
