import pytest

from stook_harvester.hub.config import SourceConfig
from stook_records.errors import InvalidError
from stook_rules.toml_file import TomlFile

SOURCE = "organization = 'Musée'\r\n[harvest]\r\nkind = 'xml'\r\npath = 'data\\new'\r\n"


def read(folder, data):
    (folder / "a.toml").write_bytes(data)
    return TomlFile.read(folder, "a.toml").parse(SourceConfig)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_a_source_saved_on_windows_is_read(tmp_path, encoding):
    source = read(tmp_path, SOURCE.encode(encoding))
    assert (source.organization, source.harvest.path) == ("Musée", "data/new")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (SOURCE.encode("cp1252"), "line 1: this is not UTF-8"),
        (SOURCE.replace("'", '"').encode(), "line 4: .* Write paths with /"),
        ('organization =\xa0"d\u2019Or"'.encode(), "line 1: .* special space"),
        ("organization = \u201cOurs\u201d".encode(), "line 1: .* straight quotes"),
        ('organization = "Ours\u201d'.encode(), "line 1: .* straight quotes"),
    ],
)
def test_what_an_editor_has_spoilt_is_named(tmp_path, data, message):
    with pytest.raises(InvalidError, match=message):
        read(tmp_path, data)
