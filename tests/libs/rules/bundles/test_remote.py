import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from stook_rules.bundles import remote
from stook_rules.bundles.pack import collect
from stook_rules.bundles.unpack import unpack
from stook_rules.errors import RulesError
from stook_rules.xslt.stylesheet import load_stylesheet
from tests.libs.rules.markup import showing, stylesheet


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.path == "/silent":
            self.rfile.read()  # Until the client hangs up.
            return
        page = self.server.pages.get(self.path, "")
        self.send_response(302 if page.startswith("/") else 200 if page else 404)
        self.send_header("Location", page if page.startswith("/") else "")
        self.end_headers()
        self.wfile.write(page.encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.pages, server.asked = {}, []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        yield server
        server.shutdown()


def importing(*hrefs, body=""):
    return stylesheet("".join(f'<xsl:import\nhref="{each}"/>' for each in hrefs) + body)


def variable(name, select):
    return f'<xsl:variable name="{name}" select="{select}"/>'


@pytest.fixture
def folder(write, server):
    """A stylesheet whose imports are redirected, nested and shared, and look up a file."""
    server.pages = {
        "/latest?a=1&b=2": "/v2/x/main.xsl",
        "/v2/x/main.xsl": importing("../b.xsl", "/c.xsl", body=variable("a", "doc('codes.xml')")),
        "/v2/x/codes.xml": "<l>looked up</l>",
        "/v2/b.xsl": importing(f"{server.url}/c.xsl", body=variable("b", "'nested'")),
        "/c.xsl": importing(body=variable("c", "'shared'")),
    }
    body = showing("$a, $b, $c, 1 idiv count(r)")
    return write({"t/a.xsl": importing(f"{server.url}/latest?a=1&amp;b=2", body=body)})


def test_a_stylesheet_runs_with_its_remote_files_and_keeps_its_line_numbers(folder, tmp_path):
    unpacked = unpack(collect(folder, ["t/a.xsl"]), tmp_path)
    good, bad = load_stylesheet(unpacked, "t/a.xsl").apply(["<r/>", "<bad/>"])
    assert good == "<o>looked up nested shared 1</o>"
    assert bad.reason.startswith("t/a.xsl, line 3: ")


def test_remote_files_are_fetched_once_into_the_bundle(folder, server, tmp_path):
    bundle = collect(folder, ["t/a.xsl"])
    unpacked = unpack(bundle, tmp_path)
    load_stylesheet(unpacked, "t/a.xsl").apply(["<r/>"])
    assert collect(unpacked, ["t/a.xsl"]) == bundle
    assert sorted(server.asked) == sorted(server.pages)


def test_a_bundles_name_changes_only_when_a_remote_file_does(folder, server):
    bundle = collect(folder, ["t/a.xsl"])
    assert collect(folder, ["t/a.xsl"]).name == bundle.name
    server.pages["/c.xsl"] += " "
    assert collect(folder, ["t/a.xsl"]).name != bundle.name


@pytest.mark.parametrize(
    ("path", "problem"),
    [
        ("/gone", r"^a\.xsl, line 3: http://127[\d.:]+/gone cannot be fetched: .* 404 Not Found"),
        ("/large", "it is larger than"),
        ("/silent", "took more than 0.2 seconds"),
        ("/circle", "redirects"),
        ("/many", "more than 3 remote files"),
        ("/page", "page, line 1: This is not well-formed XML"),
        ("/nosy", "A remote file may not read hub.toml"),
        ("/local", "file:///a.xsl is outside the rules folder"),
    ],
)
def test_a_file_that_cannot_be_fetched_is_explained_without_its_password(
    write, server, monkeypatch, path, problem
):
    monkeypatch.setattr(remote, "FILE_BYTES", 1000)
    monkeypatch.setattr(remote, "FILES", 3)
    monkeypatch.setattr(remote, "SECONDS", 0.2 if path == "/silent" else 60)
    server.pages = {
        "/large": "x" * 1001,
        "/circle": "/circle",
        "/many": importing(*"abc"),
        "/page": "<html><br></html>",
        "/nosy": stylesheet(showing("unparsed-text('../../hub.toml')")),
        "/local": importing("file:///a.xsl"),
    }
    url = server.url.replace("//", "//user:password@") + path
    with pytest.raises(RulesError, match=problem) as raised:
        collect(write({"a.xsl": importing(url), "hub.toml": ""}), ["a.xsl"])
    assert "password" not in str(raised.value)
