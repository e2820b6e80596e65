"""Reads rule files and follows their includes, without leaving their folder."""

import difflib
import os
import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import quote, unquote

from lxml import etree

from stook_rules.errors import MissingFileError, OutsideError, Place, RulesError
from stook_rules.xml.parsing import Element, XmlError

XSLT = "http://www.w3.org/1999/XSL/Transform"
XSL = f"{{{XSLT}}}"
SCHEMATRON = ("http://purl.oclc.org/dsdl/schematron", "http://www.ascc.net/xml/schematron")
XSD = "{http://www.w3.org/2001/XMLSchema}"
XSD_INCLUDES = (f"{XSD}include", f"{XSD}import", f"{XSD}redefine")

INCLUDES = (
    f"{XSL}include",
    f"{XSL}import",
    *(f"{{{namespace}}}{name}" for namespace in SCHEMATRON for name in ("include", "extends")),
)
Reader: TypeAlias = Callable[[Path, str, Place | None], bytes]

_SCHEME = re.compile(r"[A-Za-z][\w+.-]+:|//")
_MOVE_IT = (
    "is outside the rules folder. Move it inside, or set `repository` in [rules] to a folder "
    "that holds all the rules, and use relative paths."
)


@dataclass(frozen=True, slots=True)
class RuleFile:
    """A parsed file. `entities` are the paths of the DTD and entity files that it read."""

    path: str
    root: Element
    entities: tuple[str, ...]

    def place(self, element: Element) -> Place:
        return Place(self.path, element.sourceline)


def normalize(path: str) -> str:
    """Turn a path as a user wrote it into its key in a bundle."""
    return posixpath.normpath(path.replace("\\", "/"))


def is_xslt(element: Element) -> bool:
    return etree.QName(element).namespace == XSLT


def is_relative(href: str) -> bool:
    return not href.startswith("/") and not _SCHEME.match(href)


def resolve(href: str, place: Place) -> str:
    """The path of the file that a URI written at `place` refers to."""
    if href.startswith(("/", "file:")):
        raise RulesError(f"{href} {_MOVE_IT}", place)
    if not is_relative(href):
        raise RulesError(
            f"{href} is remote, and rules cannot use the network. "
            "Save a copy beside the rules, and refer to it by a relative path.",
            place,
        )
    target = unquote(href.partition("#")[0])
    return normalize(
        posixpath.join(posixpath.dirname(place.file), target) if target else place.file
    )


def is_inside(folder: Path, path: str) -> bool:
    """Whether a normalized path stays in the folder, with its links followed."""
    if path.partition("/")[0] in ("", "..") or "\0" in path:
        return False
    return Path(os.path.realpath(folder / path)).is_relative_to(folder.resolve())


def files_under(folder: Path, path: str) -> Iterator[str]:
    """The files below a path. Hidden ones, such as those of .git and .stook, are left out."""
    for parent, folders, names in os.walk(folder / path):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            if not name.startswith("."):
                yield Path(parent, name).relative_to(folder).as_posix()


def read(folder: Path, path: str, wanted_at: Place | None = None) -> bytes:
    if not is_inside(folder, path):
        raise OutsideError(f"{path} {_MOVE_IT}", wanted_at)
    try:
        return (folder / path).read_bytes()
    except FileNotFoundError as error:
        nearest = difflib.get_close_matches(path, list(files_under(folder, ".")), n=1)
        advice = f' Did you mean "{nearest[0]}"?' if nearest else ""
        missing = MissingFileError(f'The file "{path}" is not among the rules.{advice}', wanted_at)
        missing.wanted = path
        raise missing from error
    except OSError as error:
        raise RulesError(f'"{path}" cannot be read: {error.strerror}.', wanted_at) from error


def parse_file(
    folder: Path, path: str, wanted_at: Place | None = None, reader: Reader = read
) -> RuleFile:
    content = reader(folder, path, wanted_at)
    entities = _Entities(folder, path, reader)
    parser = etree.XMLParser(
        attribute_defaults=True,
        load_dtd=True,
        resolve_entities=True,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    parser.resolvers.add(entities)
    try:
        root = etree.fromstring(content, parser, base_url=quote(path))
    except etree.XMLSyntaxError as error:
        fault = XmlError.of(error)
        file = next((each for each in entities.paths if quote(each) == error.filename), path)
        raise RulesError(
            f"This is not well-formed XML: {fault.problem}", Place(file, fault.line)
        ) from error
    return RuleFile(path, root, tuple(entities.paths))


def with_includes(
    folder: Path, path: str, parse: Callable[[Path, str, Place | None], RuleFile] = parse_file
) -> list[RuleFile]:
    """A stylesheet or schema, followed by each file that it includes or imports, at any depth."""
    files = [parse(folder, path, None)]
    for file in files:
        for element in file.root.iter(*INCLUDES, *XSD_INCLUDES):
            if href := element.get("schemaLocation" if element.tag in XSD_INCLUDES else "href"):
                included = resolve(href, file.place(element))
                if all(included != each.path for each in files):
                    files.append(parse(folder, included, file.place(element)))
    return files


class _Entities(etree.Resolver):
    """Serves a file's DTD and entities from the rules folder, and lists those that were read."""

    def __init__(self, folder: Path, path: str, reader: Reader) -> None:
        self._folder = folder
        self._read = reader
        self._place = Place(path)
        self.paths: list[str] = []

    def resolve(self, system_url: str | None, public_id: str | None, context: Any, /) -> Any:
        # libxml2 has already joined a relative URL to the path of the file that holds it.
        url = system_url or ""
        path = normalize(unquote(url)) if is_relative(url) else resolve(url, self._place)
        self.paths.append(path)
        content = self._read(self._folder, path, self._place)
        return self.resolve_string(content, context, base_url=quote(path))
