from concurrent.futures import ThreadPoolExecutor

import pytest

from stook_records import Bundle
from stook_rules.bundles.pack import collect, normalize
from stook_rules.bundles.unpack import unpack
from stook_rules.errors import RulesError
from stook_rules.xslt.stylesheet import load_stylesheet
from tests.libs.rules.markup import SCH, pattern, schema, showing, stylesheet

LOOKUPS = {"t/codes/en.xml", "t/codes/fr.xml"}
OTHERS = ["t/codes/notes.txt", "t/codes/.old.xml", "t/map-a.xml", "data/r.xml", ".stook/s.xml"]
HUB = dict.fromkeys([*LOOKUPS, *OTHERS, "records.xml"], "<x/>")


def test_includes_and_entities_travel_with_a_stylesheet(write, tmp_path):
    part = '<!DOCTYPE x SYSTEM "../dtd/all.dtd">' + stylesheet(showing("'&hub;'"))
    needed = {
        "t/a.xsl": stylesheet('<xsl:import href="../my%20parts/b.xsl"/>'),
        "my parts/b.xsl": part,
        "dtd/all.dtd": '<!ENTITY % names SYSTEM "names.ent"> %names;',
        "dtd/names.ent": '<!ENTITY hub "Ours">',
    }
    bundle = collect(write(HUB | needed), ["./t//a.xsl"])

    assert set(bundle.files) == set(needed)
    folder = unpack(bundle, tmp_path / "cache")
    assert load_stylesheet(folder, normalize("./t//a.xsl")).apply(["<r/>"]) == ["<o>Ours</o>"]


def test_includes_and_lookups_travel_with_a_schema(write):
    rule = pattern("r", "<assert test=\"document('codes/en.xml')\"/>")
    needed = {"a.sch": schema('<include href="t/p.sch#p"/>'), "t/p.sch": f"<x {SCH}>{rule}</x>"}
    assert set(collect(write(HUB | needed), ["a.sch"]).files) == {*needed, "t/codes/en.xml"}


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (showing("document('codes/en.xml'), document('')"), {"t/codes/en.xml"}),
        (showing("unparsed-text('codes/notes.txt', 'utf-8')"), {"t/codes/notes.txt"}),
        (showing("if (doc-available('gone.xml')) then doc('gone.xml') else ()"), set()),
        (showing("doc(concat('codes/', @lang, '.xml'))"), LOOKUPS),
        (showing("doc('map-' || @kind || '.xml')"), {"t/map-a.xml"}),
        (showing("doc(@name || '.xml')"), {"t/map-a.xml"}),
        ('<xsl:param name="f">codes/fr.xml</xsl:param>' + showing("doc($f)"), {"t/codes/fr.xml"}),
        (
            '<xsl:param name="d">codes</xsl:param>' + showing("doc($d || '/' || . || '.xml')"),
            LOOKUPS,
        ),
        ('<xsl:template match="/"><o a="{doc(\'map-a.xml\')}"/></xsl:template>', {"t/map-a.xml"}),
        (showing("doc(concat('../', @href)), doc('../.stook/' || .)"), set()),
        (showing("doc(a[. = '../data']), '../data'"), set()),
        (showing("'map-a.xml', 'a doc(1)'"), set()),
    ],
)
def test_the_files_that_a_stylesheet_may_look_up_are_bundled(write, body, expected):
    bundle = collect(write(HUB | {"t/a.xsl": stylesheet(body)}), ["t/a.xsl"])
    assert set(bundle.files) == {"t/a.xsl", *expected}


def test_a_computed_name_does_not_sweep_up_the_hub(write):
    folder = write(HUB | {"a.xsl": stylesheet(showing("doc('./' || @name || '.xml')"))})
    assert set(collect(folder, ["a.xsl"]).files) == {"a.xsl"}


@pytest.mark.parametrize(
    ("body", "advice"),
    [
        ('<xsl:include href="bass.xsl"/>', 'Did you mean "t/base.xsl"?'),
        ('<xsl:include href="../../outside.xsl"/>', "set `repository`"),
        ('<xsl:include href="/outside.xsl"/>', "set `repository`"),
        ('<xsl:include href="link.xsl"/>', "set `repository`"),
        (showing("doc('https://example.org/a.xml')"), "Save a copy"),
        (showing("doc('gone.xml')"), '"t/gone.xml" is not among the rules'),
    ],
)
def test_a_file_that_cannot_be_bundled_gets_a_line_and_advice(write, tmp_path, body, advice):
    folder = write({"t/a.xsl": stylesheet(body), "t/base.xsl": stylesheet("")})
    (tmp_path / "outside.xsl").write_text(stylesheet(""))
    (folder / "t/link.xsl").symlink_to(tmp_path / "outside.xsl")
    with pytest.raises(RulesError) as raised:
        collect(folder, ["t/a.xsl"])
    assert str(raised.value).startswith("t/a.xsl, line 2: ")
    assert advice in str(raised.value)


def test_a_misspelt_name_gets_the_nearest(write):
    with pytest.raises(RulesError, match=r'Did you mean "t/maps\.xsl"'):
        collect(write({"t/maps.xsl": stylesheet("")}), ["t/map.xsl"])


def test_an_entity_file_outside_the_folder_is_refused(write, tmp_path):
    (tmp_path / "outside.dtd").write_text("")
    folder = write({"a.xsl": '<!DOCTYPE x SYSTEM "../outside.dtd">' + stylesheet("")})
    with pytest.raises(RulesError, match="outside the rules folder"):
        collect(folder, ["a.xsl"])


def test_many_may_unpack_one_bundle_at_once(tmp_path):
    bundle = Bundle({f"t/{number}.xml": b"<x/>" for number in range(20)})

    def files_seen(_):
        return len(list(unpack(bundle, tmp_path).glob("t/*")))

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(files_seen, range(8))) == {20}
    assert [each.name for each in tmp_path.iterdir()] == [bundle.name]


@pytest.mark.parametrize("path", ["../a", "t/../../a", "{folder}/a", "..\\a", "C:/a", ""])
def test_an_unsafe_path_is_not_unpacked(tmp_path, path):
    with pytest.raises(RulesError, match="unsafe path"):
        unpack(Bundle({path.format(folder=tmp_path): b""}), tmp_path / "cache")
    assert not list(tmp_path.iterdir())
