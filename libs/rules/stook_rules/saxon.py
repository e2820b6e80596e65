"""This process's one Saxon processor, and the translation of its errors.

Saxon can abort a process that forks or shares it between threads. It therefore starts on first
use, and only single-threaded workers may use it.
"""

import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import IO, Any, TypeAlias
from urllib.parse import unquote

from stook_records.errors import StookError

Executable: TypeAlias = Any  # saxonche has no type stubs.

# Java's encoding follows the locale unless each call names one.
ENCODING = "UTF-8"

_FEATURES = {
    "allow-external-functions": "false",  # Also xsl:result-document and environment variables.
    "allowedProtocols": "file",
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
    """The first error that Saxon reported. It gives a file's name, but not the file's folder."""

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
            unquote(position[3]).rpartition("/")[2] if position and position[3] else None
        )


@cache
def processor() -> Any:
    from saxonche import PySaxonProcessor

    saxon = PySaxonProcessor(license=False)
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


def compile_file(path: Path) -> Executable:
    with calling() as saxon:
        return saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=str(path))


def compile_text(stylesheet: str) -> Executable:
    with calling() as saxon:
        compiler = saxon.new_xslt30_processor()
        return compiler.compile_stylesheet(stylesheet_text=stylesheet, encoding=ENCODING)


def without_folder(text: str, folder: Path) -> str:
    """One of Saxon's messages on one line, with paths as they are in the bundle."""
    forms = "|".join(re.escape(form) for form in (folder.as_uri()[len("file://") :], str(folder)))
    return " ".join(re.sub(rf"(?:file:/*?)?(?:{forms})/", "", text).split())


@cache
def _log() -> IO[bytes]:
    return tempfile.TemporaryFile(buffering=0)
