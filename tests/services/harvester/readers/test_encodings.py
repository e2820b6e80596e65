# ruff: noqa: RUF001
import io

import pytest

from stook_harvester.readers import UnreadableError
from stook_harvester.readers.encodings import find_encoding

WESTERN = "id,title\n1,Café Müller\n2,“España” isn’t here\n"
RUSSIAN = "id,title\n1,Карта города и его окрестностей, составленная в прошлом веке\n"
POLISH = "1,Zdjęcie przedstawiające żołnierzy, którzy walczą o Łódź, oraz książkę z pieczęcią\n" * 2
JAPANESE = "id,title\n1,東京の古い地図と写真を集めた資料です。図書館で閲覧できます。\n"


def read(data, setting=None, declared=None):
    stream = io.BytesIO(data)
    decoding = find_encoding(stream, setting, declared)
    return stream.read().decode(decoding.encoding), decoding.warning


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"]
)
def test_unicode_is_evident_whatever_the_setting(encoding):
    for text in (WESTERN, "id,title"):
        assert read(text.encode(encoding), "mac-roman") == (text, None)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((WESTERN, each) for each in ("cp1252", "mac-roman")),
        *(("José", each) for each in ("cp1252", "mac-roman", "cp850")),
        ("It isn’t 1914–1918 † ½", "cp1252"),
        ("ÉCOLE São João, þjóð, Œuvre", "cp1252"),
        (RUSSIAN, "cp1251"),
        (POLISH, "cp1250"),
        (JAPANESE, "cp932"),
    ],
)
def test_a_code_page_is_guessed_with_a_warning_unless_it_is_set_or_declared(text, encoding):
    data = text.encode(encoding)
    guessed, warning = read(data)
    assert guessed == text
    assert "set `encoding`" in warning
    assert read(data, setting=encoding, declared="koi8-r") == (text, None)
    assert read(data, declared=encoding) == (text, None)


@pytest.mark.parametrize("declared", ["UTF-8", "UTF-16", "us-ascii", "ANSI", "zlib"])
def test_a_wrong_declaration_is_overruled_with_a_warning(declared):
    text, warning = read(WESTERN.encode("cp1252"), declared=declared)
    assert text == WESTERN
    assert f"declares {declared}" in warning
    assert 'Windows-1252, which gives "Café, Müller' in warning


def test_a_file_declared_as_latin_1_is_read_as_windows_1252():
    assert read(WESTERN.encode("cp1252"), declared="ISO-8859-1") == (WESTERN, None)


def test_utf_8_declared_as_latin_1_is_read_with_a_warning():
    text, warning = read(WESTERN.encode(), declared="ISO-8859-1")
    assert text == WESTERN
    assert "but is UTF-8" in warning


def test_a_seven_bit_encoding_does_not_pass_for_utf_8():
    assert read(JAPANESE.encode("iso2022_jp"), declared="ISO-2022-JP") == (JAPANESE, None)


@pytest.mark.parametrize(
    ("data", "setting", "message"),
    [
        (WESTERN.encode() + b"3,caf\xe9", None, "mixes encodings.* line 4"),
        (WESTERN.encode("cp1252") + "3,café".encode(), None, "mixes encodings.* line 2"),
        (RUSSIAN.encode()[:-2], None, "mixes encodings.* line 2"),
        (b"\xef\xbb\xbfa\ncaf\xe9", None, "starts as UTF-8, but line 2"),
        (WESTERN.encode("utf-16")[:-1], None, "starts as UTF-16"),
        (WESTERN.encode("cp1252"), "utf-8", "line 2 is not utf-8"),
    ],
)
def test_what_no_one_encoding_reads_is_refused_with_its_line(data, setting, message):
    with pytest.raises(UnreadableError, match=message):
        read(data, setting)


def test_a_setting_reads_a_mixed_file_with_a_warning():
    text, warning = read(b"caf\xe9 caf\xc3\xa9", "cp1252")
    assert text == "café cafÃ©"
    assert "may be garbled" in warning
