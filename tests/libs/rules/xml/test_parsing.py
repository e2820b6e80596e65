import pytest

from stook_rules.xml.parsing import XmlError, parse


def test_a_dtd_on_disk_is_never_read(tmp_path):
    (dtd := tmp_path / "r.dtd").write_text('<!ENTITY e "from the disk">')
    doctype = f'<!DOCTYPE r SYSTEM "{dtd}">'
    assert parse(f"{doctype}<r>ours</r>").text == "ours"
    text = f"{doctype}<r>&e;</r>"
    for document in (text, text.encode(), text.encode("utf-16")):
        with pytest.raises(XmlError, match="Entity 'e' not defined"):
            parse(document)


def test_odd_and_repeated_ids_pass():
    text = '<r><a xml:id="1"/><a xml:id="1"/></r>'
    assert len(parse(text)) == len(parse(text.encode())) == 2
