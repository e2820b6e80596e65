"""Downloads remote includes into a bundle, so that running rules never needs the network.

They go under `_remote/`, and the bundle's copy of a file that includes one points there.
"""

import hashlib
import html
import posixpath
import re
import time
from pathlib import Path
from urllib.parse import quote, unquote, urldefrag, urljoin

import httpx

from stook_records.limits import MIB
from stook_rules.bundles.files import INCLUDES, RuleFile, parse_file, read
from stook_rules.errors import Place, RulesError

FILE_BYTES = 8 * MIB
FILES = 100
SECONDS = 60.0

_FOLDER = "_remote/"
_WEB = re.compile(r"https?://", re.IGNORECASE)
_INCLUDE = re.compile(
    rb"""(<(?:[^\s<>:]+:)?(?:include|import|extends)\s(?:[^<>]*?\s)??href\s*=\s*)("[^"]*"|'[^']*')"""
)


class Fetcher:
    """Reads the rules' files as the bundle will hold them. Each address is fetched once."""

    def __init__(self) -> None:
        self._contents: dict[str, bytes] = {}
        self._urls: dict[str, str] = {}
        self._seconds_left = SECONDS

    def read(self, folder: Path, path: str, wanted_at: Place | None = None) -> bytes:
        if path in self._contents:
            return self._contents[path]
        if path not in self._urls and wanted_at and wanted_at.file in self._urls:
            # A remote file's lookups and entities lie beside it, never in the hub.
            if not path.startswith(_FOLDER):
                raise RulesError(f"A remote file may not read {path}.", wanted_at)
            relative = posixpath.relpath(path, posixpath.dirname(wanted_at.file))
            self._urls[path] = urljoin(self._urls[wanted_at.file], quote(relative))
        if path not in self._urls:
            return read(folder, path, wanted_at)
        self._contents[path], self._urls[path] = self._download(self._urls[path], wanted_at)
        return self._contents[path]

    def parse(self, folder: Path, path: str, wanted_at: Place | None = None) -> RuleFile:
        """Parse a stylesheet or schema, with its remote includes rewritten as relative paths."""
        file = parse_file(folder, path, wanted_at, self.read)
        paths = {}
        for element in file.root.iter(*INCLUDES):
            href = element.get("href", "")
            url, fragment = urldefrag(self._absolute(href, file.place(element)))
            if _WEB.match(url):
                self._urls.setdefault(target := _path_of(url), url)
                relative = posixpath.relpath(f"/{target}", posixpath.dirname(f"/{path}"))
                paths[href] = relative + (f"#{quote(fragment)}" if fragment else "")
        if not paths:
            return file

        def repoint(found: re.Match[bytes]) -> bytes:
            href = html.unescape(found[2][1:-1].decode(errors="replace"))
            return b'%s"%s"' % (found[1], paths[href].encode()) if href in paths else found[0]

        # The text is edited rather than written anew, so that errors name the author's lines.
        self._contents[path] = _INCLUDE.sub(repoint, self.read(folder, path))
        return parse_file(folder, path, wanted_at, self.read)

    def _absolute(self, href: str, place: Place) -> str:
        if place.file not in self._urls and not _WEB.match(href):
            return ""
        try:
            return str(httpx.URL(urljoin(self._urls.get(place.file, ""), href)))
        except (ValueError, httpx.InvalidURL) as error:
            raise RulesError(f"{href} is not a web address: {error}.", place) from error

    def _download(self, url: str, wanted_at: Place | None) -> tuple[bytes, str]:
        """The content, and the address to which any redirects led."""

        def failure(reason: str) -> RulesError:
            return RulesError(
                f"{httpx.URL(url).copy_with(userinfo=b'')} cannot be fetched: {reason}. Try again, "
                "or save a copy beside the rules and refer to it by a relative path.",
                wanted_at,
            )

        if len(self._urls) > FILES:
            raise failure(f"the rules need more than {FILES} remote files")
        deadline = time.monotonic() + self._seconds_left
        too_slow = f"the remote files took more than {SECONDS:g} seconds"
        content = bytearray()
        try:
            timeout = max(self._seconds_left, 0.001)
            with httpx.stream("GET", url, follow_redirects=True, timeout=timeout) as reply:
                if not reply.is_success:
                    raise failure(f"the server answered {reply.status_code} {reply.reason_phrase}")
                for chunk in reply.iter_bytes():
                    content += chunk
                    if len(content) > FILE_BYTES:
                        raise failure(f"it is larger than {FILE_BYTES // MIB} MiB")
                    if time.monotonic() > deadline:
                        raise failure(too_slow)
        except httpx.TimeoutException as error:
            raise failure(too_slow) from error
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise failure(str(error).removesuffix(".") or type(error).__name__) from error
        self._seconds_left = deadline - time.monotonic()
        return bytes(content), str(reply.url)


def _path_of(address: str) -> str:
    """A safe file path for a URL. It gets a hash if two URLs could otherwise share it."""
    url = httpx.URL(address)
    host = f"{url.host}_{url.port}" if url.port else url.host
    parts = [host, *unquote(url.raw_path.decode()).split("/")[1:]]
    safe = [re.sub(r"[^\w.-]|^\.|\.$|^$", "_", part[:100], flags=re.ASCII) for part in parts]
    if safe != parts:
        safe[-1] = f"{hashlib.sha256(url.raw_path).hexdigest()[:12]}-{safe[-1]}"
    return _FOLDER + "/".join(safe)
