import pytest

from stook_client.client import Client

POSTCARDS = """\
Number,Name,Page,Made,Kind,Keywords,Copyright
1,Mill,https://example.org/1,1920,Photograph,Mills|Rivers,No Copyright - United States
2,Bridge,https://example.org/2,"May 4, 1923",Doodad,Bridges,
3,,https://example.org/3,1925,Doodad,,In Copyright
"""


@pytest.fixture
def crosswalks(site):
    return Client(site.http).harvester.crosswalks


@pytest.fixture
def table(site, name):
    """Writes a source that reads a spreadsheet, and gives its name."""

    def write(text=POSTCARDS, source=name, **tables):
        harvest = {"kind": "table", "path": site.write(f"data/{source}.csv", text)}
        site.source(source, harvest=harvest | {"id": text.partition(",")[0]}, **tables)
        return source

    return write
