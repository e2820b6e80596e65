"""Running the readers of files without a hub."""

import io
import tarfile
import zipfile
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial

from stook_harvester.hub.harvest_config import XmlHarvest
from stook_harvester.readers import Begin, Deleted, Found, Notice, Retract, Unusable
from stook_harvester.readers.context import ReadContext
from stook_harvester.readers.files import read_files
from stook_harvester.readers.xml import XML_SUFFIXES, read_xml


class Undisturbed(ReadContext):
    def check(self):
        pass

    def pause(self, seconds, why=None):
        pass

    def lock_host(self, host):
        return nullcontext()


@dataclass
class Harvested:
    """The facts that stand at the end."""

    facts: list = field(default_factory=list)
    warnings: list = field(default_factory=list)

    @property
    def records(self):
        return {each.id: each.xml for each in self.facts if isinstance(each, Found)}

    @property
    def failures(self):
        return {each.id: each.reason for each in self.facts if isinstance(each, Unusable)}

    @property
    def deleted(self):
        return [each.id for each in self.facts if isinstance(each, Deleted)]


def xml_facts(surroundings, path, **keys):
    config = XmlHarvest(kind="xml", path=str(path), **keys)
    return read_files(config, surroundings, XML_SUFFIXES, partial(read_xml, config, surroundings))


def harvest_xml(hub, path=".", **keys):
    harvested, start = Harvested(), 0
    for fact in xml_facts(Undisturbed(hub, None), path, **keys):
        match fact:
            case Begin():
                start = len(harvested.facts)
            case Retract():
                del harvested.facts[start:]
            case Notice():
                harvested.warnings += {fact.message}.difference(harvested.warnings)
            case _:
                harvested.facts.append(fact)
    return harvested


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(_bytes(content))
    return folder


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tarred(members, compression=""):
    """`members` are pairs. Where the content is a path, the member is a link to it."""
    with tarfile.open(fileobj=(data := io.BytesIO()), mode=f"w:{compression}") as archive:
        for name, content in members:
            info = tarfile.TarInfo(name)
            if isinstance(content, str | bytes):
                info.size = len(_bytes(content))
                archive.addfile(info, io.BytesIO(_bytes(content)))
            else:
                info.type, info.linkname = tarfile.SYMTYPE, str(content)
                archive.addfile(info)
    return data.getvalue()


def _bytes(content):
    return content.encode() if isinstance(content, str) else content


def harvest_text(folder, text, **keys):
    return harvest_xml(write(folder, {"a.xml": text}), "a.xml", **keys)
