import io
from zipfile import ZipFile

import pytest

from stook_client.models.backups import RestoreRequest
from stook_harvester.backups.restore_hub_files import HubFileRestorer
from stook_harvester.backups.save_hub_files import HubFileSaver
from stook_harvester.hub import Hub
from stook_records.errors import InvalidError
from stook_runtime.backups.archive import MANIFEST
from tests.support.hubs import dc, stylesheet


def packed(hub, sources, whole):
    with ZipFile(io.BytesIO(), "w") as archive:
        notes = HubFileSaver(Hub(hub.folder), archive).pack(sources, whole)
        return {n.removeprefix("hub/") for n in archive.namelist()} - {"needs.json"}, notes


@pytest.fixture
def maps(hub, tmp_path):
    """The files that the source "maps" needs, in a hub with large, hidden and outside files."""
    transform = stylesheet('<xsl:include href="common.xsl"/>')
    hub.records("maps", [dc("1")], {"id_script": hub.write("ids.py", "")}, transform=transform)
    hub.source("bulky", harvest={"kind": "xml", "path": "data/bulky/*.xml"})
    hub.source("away", harvest={"kind": "xml", "path": "../away.xml"})
    for path in ("README.md", ".env", ".git/config", "data/bulky/all.xml"):
        hub.write(path, "text")
    hub.write("rules/common.xsl", stylesheet(""))
    with (hub.folder / "data/bulky/all.xml").open("r+b") as file:
        file.truncate(33 * 2**20)
    with ZipFile(hub.folder / "monday.stook", "w") as earlier:
        earlier.writestr(MANIFEST, "{}")
    (tmp_path / "private.txt").write_text("text")
    (hub.folder / "link.txt").symlink_to(tmp_path / "private.txt")

    maps = {"hub.toml", "sources/maps.toml", "data/maps.xml"}
    return maps | {"rules/maps-transform.xml", "rules/common.xsl", "ids.py"}


def test_a_backup_of_one_source_has_its_settings_rules_and_data(hub, maps):
    assert packed(hub, ["maps"], whole=False) == (maps, [])


def test_a_backup_of_the_whole_hub_names_what_it_leaves_out(hub, maps):
    names, notes = packed(hub, ["away", "bulky", "maps"], whole=True)
    assert names == maps | {"sources/bulky.toml", "sources/away.toml", "README.md"}
    assert notes == [
        "../away.xml is left out: it lies outside the hub.",
        "data/bulky/*.xml is left out: it is over 32 MiB or 2,000 files.",
        "data is left out: it is over 32 MiB or 2,000 files.",
        "link.txt is left out: it lies outside the hub.",
    ]


@pytest.mark.parametrize("path", ["../beside.toml", ".git/config", "linked/beside.toml"])
def test_nothing_is_unpacked_outside_the_hub_or_among_its_hidden_files(hub, tmp_path, path):
    (hub.folder / "linked").symlink_to(tmp_path)
    request = RestoreRequest.model_construct(whole=True, replace=True)
    with ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr(f"hub/{path}", "text")
        with pytest.raises(InvalidError, match="is hidden or lies outside the hub"):
            HubFileRestorer(Hub(hub.folder), archive, request).write()
    assert not (hub.folder / path).exists()
