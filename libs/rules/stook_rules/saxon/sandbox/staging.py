"""Writes the files that Saxon compiles from: a bundle's catalog, and checked stylesheets.

They are needed only while it compiles, so a worker that is killed later leaves nothing behind.
"""

import base64
import os
import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias
from urllib.parse import quote, unquote

from lxml import etree

from stook_rules.bundles.files import XSL, XSLT, RuleFile, is_inside, is_xslt, parse_file, resolve
from stook_rules.errors import Place, RulesError
from stook_rules.saxon.sandbox.copies import same_lines
from stook_rules.saxon.sandbox.refusals import refuse_unconfined
from stook_rules.xml.parsing import Element, serialize

SCHEME = "stook"

Edit: TypeAlias = Callable[[Element], None]

_ROOT = f"{SCHEME}:/"
_PREFIX = "stook-stage-"
_BASE = "{http://www.w3.org/XML/1998/namespace}base"
_CATALOG = "{urn:oasis:names:tc:entity:xmlns:xml:catalog}"
_UNESCAPED = "/!$&'()*+,;=:@"
_PROLOG_BYTES = 65_536
_UNLISTED = re.compile(
    r"(?:\. Caused by [\w.]+: | ?\()Accessing a URL protocol.*?native-image command\.\)?"
)


@contextmanager
def staged(folder: Path | None, edit: Edit | None) -> Iterator["StagingFolder"]:
    with tempfile.TemporaryDirectory(prefix=_PREFIX) as temporary:
        yield StagingFolder(folder, Path(temporary), edit)


class StagingFolder:
    """Temporary copies for Saxon. A refused feature raises `RulesError`.

    If `folder` is None, the stylesheet can read no file.

    `edit` may change the root element of each stylesheet that is copied.
    """

    def __init__(self, folder: Path | None, temporary: Path, edit: Edit | None) -> None:
        self._edit = edit
        self._folder = folder
        self._temporary = temporary
        self._copies: dict[str, Path] = {}

    def text(self, root: Element) -> str:
        """Check a generated stylesheet, which names the bundle's files by `file:` URIs."""
        etree.strip_tags(root, etree.Comment, etree.ProcessingInstruction)
        for element in root.iter(etree.Element):
            if path := self._path(element.get(_BASE, "")):
                element.set(_BASE, _ROOT + quote(path))
        return self._checked(RuleFile("", root, ()))

    def copy(self, path: str, wanted_at: Place | None = None) -> Path:
        """Make a checked copy. Its name holds its path, since Saxon's errors omit the folder."""
        if self._folder is None:
            raise RulesError(f"{path} is not among the rules.", wanted_at)
        if path not in self._copies:
            self._copies[path] = self._temporary / quote(path, safe="")
            root = _in_full(parse_file(self._folder, path, wanted_at).root)
            root.set(_BASE, root.get(_BASE, _ROOT + quote(path)))
            if self._edit:
                self._edit(root)
            self._copies[path].write_bytes(self._checked(RuleFile(path, root, ())).encode())
        return self._copies[path]

    def catalog(self) -> Path:
        """Every file has an entry of its own, since a rule for a whole folder would follow `..`."""
        entries = {_copy_uri(path): copy.as_uri() for path, copy in self._copies.items()}
        for path, target in _lookups(self._folder) if self._folder else ():
            entries |= dict.fromkeys(_spellings(path), target)
        catalog = etree.Element(f"{_CATALOG}catalog")
        for name, target in entries.items():
            etree.SubElement(catalog, f"{_CATALOG}uri", name=name, uri=target)
        file = self._temporary / "+catalog.xml"  # No quoted path has a plus.
        file.write_bytes(etree.tostring(catalog))
        return file

    def _checked(self, file: RuleFile) -> str:
        refuse_unconfined(file)
        for element in file.root.iter(f"{XSL}include", f"{XSL}import"):
            if (href := element.get("href")) is not None:
                # A generated stylesheet says by `xml:base` which file an element came from.
                origin = file.path or unquote(element.base or "").removeprefix(_ROOT)
                path = self._path(href) or resolve(href, Place(origin, element.sourceline))
                self.copy(path, file.place(element))
                element.set("href", _copy_uri(path))
        return same_lines(file.root)

    def _path(self, uri: str) -> str | None:
        for folder in (
            (self._folder.absolute(), self._folder.resolve()) if self._folder and uri else ()
        ):
            if uri.startswith(start := f"{folder.as_uri()}/"):
                return unquote(uri.removeprefix(start))
        return None


def with_bundle_paths(message: str) -> str:
    """Replace the staging folder's URIs in a message of Saxon's with paths in the bundle."""
    message = re.sub(rf"file:\S*/{_PREFIX}\w+/(\S+)", lambda m: unquote(m[1]), message)
    message = _UNLISTED.sub(". The file is not among the rules.", message)
    return message.replace(_ROOT, "")


def _copy_uri(path: str) -> str:
    return f"{SCHEME}://checked/{quote(path)}"


def _spellings(path: str) -> Iterator[str]:
    """The URIs by which Saxon may ask for a file. At times it escapes a character by its code."""
    for name in (quote(path), quote(path, safe=_UNESCAPED), path):
        yield _ROOT + name
    yield _ROOT + "".join(
        quote(each, safe=_UNESCAPED) if each.isascii() else f"%{ord(each):02X}" for each in path
    )


def _in_full(root: Element) -> Element:
    """Expand a simplified stylesheet to the full form, where `xml:base` stays out of the output."""
    version = root.get(f"{XSL}version")
    if is_xslt(root) or version is None:
        return root
    stylesheet = etree.Element(f"{XSL}stylesheet", version=version, nsmap={"xsl": XSLT})
    etree.SubElement(stylesheet, f"{XSL}template", match="/").append(root)
    return stylesheet


def _lookups(folder: Path) -> Iterator[tuple[str, str]]:
    """Each file's path, and the URI of its content."""
    for parent, _, names in os.walk(folder):
        for file in (Path(parent, name) for name in names):
            path = file.relative_to(folder).as_posix()
            if file.is_file() and (not file.is_symlink() or is_inside(folder, path)):
                yield path, _with_entities(folder, path) or file.absolute().as_uri()


def _with_entities(folder: Path, path: str) -> str | None:
    """Saxon may read no DTD, so a file that needs one is served with its entities filled in."""
    with suppress(OSError, RulesError), (folder / path).open("rb") as content:
        if b"<!DOCTYPE" in content.read(_PROLOG_BYTES):
            file = parse_file(folder, path)
            if file.entities:
                encoded = base64.b64encode(serialize(file.root).encode()).decode()
                return f"data:application/xml;base64,{encoded}"
    return None
