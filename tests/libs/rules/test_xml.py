import pytest

from stook_rules.xml import XmlError, parse


def test_a_dtd_on_disk_is_never_read(tmp_path):
    (dtd := tmp_path / "r.dtd").write_text('<!ENTITY e "from the disk">')
    doctype = f'<!DOCTYPE r SYSTEM "{dtd}">'
    assert parse(f"{doctype}<r>ours</r>").text == "ours"
    with pytest.raises(XmlError, match="Entity 'e' not defined"):
        parse(f"{doctype}<r>&e;</r>")
