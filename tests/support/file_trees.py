"""A folder of XML files with junk among them, for the tests of folders and of archives."""

from tests.support.readers import harvest_xml

FILES = {"b.xml": '<r id="b"/>', "a/z.XML": '<r id="z"/>', "a.xml": '<r id="a"/>'}
JUNK = dict.fromkeys(
    ["__MACOSX/a.xml", "._b.xml", "a/.DS_Store", "Thumbs.db", "~$a.xml", "a.txt", "a.txt.gz"], "x"
)
ALL = FILES | JUNK


def ids(hub, path="."):
    return [fact.id for fact in harvest_xml(hub, path, id="@id").facts]
