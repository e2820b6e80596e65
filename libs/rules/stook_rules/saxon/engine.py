"""Compiles and calls stylesheets on Saxon, and translates its errors.

Saxon can abort a process that forks or shares it between threads. It therefore starts on first
use, and only single-threaded workers may use it.
"""

import os
import re
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from typing import IO, Any, TypeAlias
from urllib.parse import unquote

from stook_records.errors import StookError
from stook_rules.errors import RulesError
from stook_rules.saxon import sandbox
from stook_rules.xml import parsing

Executable: TypeAlias = Any  # saxonche has no type stubs.

# Java's encoding follows the locale unless each call names one.
ENCODING = "UTF-8"

_FEATURES = {
    "allow-external-functions": "false",  # Also xsl:result-document and environment variables.
    "allowedProtocols": sandbox.SCHEME,
    # Saxon's check of protocols is lost on an XML parser that it uses a second time.
    "parserProperty?uri=http://javax.xml.XMLConstants/property/accessExternalDTD": "",
    # Java's defaults refuse a record that is 101 deep, or has 201 attributes on an element or
    # 100,001 references such as &amp;. Records reach Saxon without a DTD, so none can expand.
    "parserProperty?uri=jdk.xml.maxElementDepth": "2048",
    "parserProperty?uri=jdk.xml.elementAttributeLimit": "10000",
    "parserProperty?uri=jdk.xml.maxGeneralEntitySizeLimit": "50000000",
    "parserProperty?uri=jdk.xml.totalEntitySizeLimit": "50000000",
}
_REPORT = re.compile(
    r"^ ?(?:\w+ e|E)rror\b(?P<where>.*(?:\n(?!  [\w:]+  ).*){0,8}?)\n"
    r"  (?P<code>[\w:]+)  +(?P<problem>.*(?:\n  (?!In |at |Focus|  ).*)*)",
    re.MULTILINE,
)
_POSITION = re.compile(r"on line (\d+)(?: column (\d+))?(?: of (.+):)?\s*$")
_LOG_BYTES = 1_000_000


class SaxonError(StookError):
    """The first error that Saxon reported. `file_name` is an included file's bundle path."""

    def __init__(self, report: str) -> None:
        super().__init__(report)
        found = _REPORT.search(report)
        position = _POSITION.search(found["where"]) if found else None
        self.code = found["code"] if found else None
        self.problem = " ".join((found["problem"] if found else report).split())
        # Saxon adds this to every unknown function's name, where it points the wrong way.
        self.problem = self.problem.removesuffix(" External function calls have been disabled")
        self.line = int(position[1]) if position else None
        self.column = int(position[2]) if position and position[2] else None
        self.file_name = (
            unquote(unquote(position[3].rpartition("/")[2])) if position and position[3] else None
        )

    @classmethod
    def of(cls, refusal: RulesError) -> "SaxonError":
        """Turn a refusal by the sandbox into the equivalent static error."""
        error = cls(refusal.problem)
        error.code = "XPST0017"
        if refusal.place:
            error.line, error.file_name = refusal.place.line, refusal.place.file or None
        return error


@cache
def processor() -> Any:
    """The shared Saxon processor, which can read no file."""
    return _new_processor()


def _new_processor(catalog: Path | None = None) -> Any:
    from saxonche import PySaxonProcessor

    saxon = PySaxonProcessor(license=False)
    if catalog:  # Saxon accepts no catalog once the protocols are limited.
        saxon.set_catalog_files([str(catalog)])
    for name, value in _FEATURES.items():
        saxon.set_configuration_property(f"http://saxon.sf.net/feature/{name}", value)
    return saxon


@contextmanager
def calling() -> Iterator[Any]:
    """The processor, with its failures raised as SaxonError.

    Saxon writes warnings, messages and the place of a dynamic error straight to the process's
    standard error, and no setting stops that, so the descriptor is diverted meanwhile.
    """
    from saxonche import PySaxonApiError

    saxon, log = processor(), _log()
    log.seek(0)
    log.truncate()
    standard_error = os.dup(2)
    os.dup2(log.fileno(), 2)
    try:
        yield saxon
    except PySaxonApiError as error:
        log.seek(0)
        logged = log.read(_LOG_BYTES).decode(errors="replace")
        has_place = _REPORT.search(str(error)) or not _REPORT.search(logged)
        raise SaxonError(str(error) if has_place else logged) from error
    finally:
        os.dup2(standard_error, 2)
        os.close(standard_error)


def compile_text(
    stylesheet: str,
    folder: Path | None = None,
    parameters: Mapping[str, str] | None = None,
    edit: sandbox.Edit | None = None,
) -> Executable:
    """Compile a generated stylesheet.

    It can read only the files in `folder`, which it names by `file:` URIs.
    """
    try:
        root = parsing.parse(stylesheet)
    except parsing.XmlError as error:
        raise SaxonError(error.problem) from error
    with _staging(folder, edit) as stage:
        return _compile(stage.text(root), stage, parameters or {})[0]


@lru_cache(maxsize=64)
def compile_shared(stylesheet: str) -> Executable:
    """Compile a stylesheet that reads no file, and share it among all bundles with that text."""
    return compile_text(stylesheet)


def compile_file(folder: Path, path: str, parameters: Mapping[str, str]) -> tuple[Executable, Any]:
    """Compile a bundle's stylesheet. Also return the processor that must build its input nodes."""
    with _staging(folder) as stage:
        return _compile(stage.copy(path).read_text("utf-8"), stage, parameters)


@contextmanager
def _staging(
    folder: Path | None, edit: sandbox.Edit | None = None
) -> Iterator[sandbox.StagingFolder]:
    try:
        with sandbox.staged(folder, edit) as stage, calling():
            yield stage
    except RulesError as error:
        raise SaxonError.of(error) from error


def _compile(
    text: str, stage: sandbox.StagingFolder, parameters: Mapping[str, str]
) -> tuple[Executable, Any]:
    # A catalog belongs to a processor, and no bundle may see another's.
    saxon = _new_processor(stage.catalog())
    xpath = saxon.new_xpath_processor()
    # Saxon reads a catalog on first use, which must come while the file is there.
    xpath.evaluate_single(f"doc-available('{sandbox.SCHEME}:/')")
    compiler = saxon.new_xslt30_processor()
    for name, value in parameters.items():
        # As on Saxon's command line, an untyped value takes the type that `as` asks for.
        xpath.set_context(xdm_item=saxon.make_string_value(value, encoding=ENCODING))
        compiler.set_parameter(name, xpath.evaluate_single("xs:untypedAtomic(.)"))
    return compiler.compile_stylesheet(stylesheet_text=text, encoding=ENCODING), saxon


def without_folder(text: str, folder: Path) -> str:
    """Put a message of Saxon's on one line, with paths as they are in the bundle."""
    forms = "|".join(re.escape(form) for form in (folder.as_uri()[len("file://") :], str(folder)))
    line = " ".join(re.sub(rf"(?:file:/*?)?(?:{forms})/", "", text).split())
    return sandbox.with_bundle_paths(line)


@cache
def _log() -> IO[bytes]:
    return tempfile.TemporaryFile(buffering=0)
