import subprocess

import pytest

from stook_records.errors import InvalidError
from tests.support.hubs import dc, schematron, stylesheet

pytestmark = pytest.mark.one_back_end


@pytest.mark.parametrize(
    ("step", "text"),
    [
        (
            "transform",
            stylesheet('<xsl:template match="/"><xsl:copy-of select="$x"/></xsl:template>'),
        ),
        ("transform", stylesheet('<xsl:include href="absent.xsl"/>')),
        ("harvest_filter", schematron('<assert test="count(">No.</assert>')),
        ("transform_report", schematron("<assert test='1'>Never closed</report>")),
    ],
)
def test_a_mistake_in_rules_is_told_before_anything_is_harvested(site, name, provider, step, text):
    site.source(name, harvest=provider.harvest(), rules=site.rules(name, **{step: text}))
    with pytest.raises(InvalidError, match=f"rules/{name}-{step}.xml, line 3"):
        site.start(name)
    assert provider.requests == []


def test_rules_come_from_a_git_repository_at_a_ref(site, name, tmp_path):
    def git(*words):
        identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
        subprocess.run(["git", *identity, *words], cwd=tmp_path, check=True, capture_output=True)

    git("init")
    lookup = """<xsl:template match="dc:title/text()"><xsl:value-of select="doc('word.xml')"/>"""
    (tmp_path / "map.xsl").write_text(stylesheet(f"{lookup}</xsl:template>"))
    for word in ("first", "second"):
        (tmp_path / "word.xml").write_text(f"<word>{word}</word>")
        git("add", ".")
        git("commit", "-m", word)
        git("tag", word)
    harvest = {"kind": "xml", "path": site.write(f"{name}.xml", dc("1"))}
    rules = {"repository": tmp_path.as_uri(), "ref": "first", "transform": ["map.xsl"]}
    site.source(name, harvest=harvest, rules=rules)
    site.run(name)
    [xml] = site.dev.live(set=name).values()
    assert ">first<" in xml
