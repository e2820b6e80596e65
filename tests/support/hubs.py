"""Hubs on disk, and the records and rules that tests put in them."""

import io
import json
import signal
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from xml.sax.saxutils import escape

import pytest
import tomlkit

from stook.app import run_command
from stook_rules.xml.namespaces import NAMESPACES

DC = f'xmlns:oai_dc="{NAMESPACES["oai_dc"]}" xmlns:dc="{NAMESPACES["dc"]}"'


def dc(identifier, title="A title", **others):
    values = {"identifier": identifier, "title": title, **others}
    children = "".join(f"<dc:{k}>{escape(str(v))}</dc:{k}>" for k, v in values.items() if v)
    return f"<oai_dc:dc {DC}>{children}</oai_dc:dc>"


def stylesheet(templates):
    """A copy of the record, but for the templates given, which start on line 3."""
    return (
        f'<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" {DC}>\n'
        f'<xsl:mode on-no-match="shallow-copy"/>\n{templates}\n</xsl:stylesheet>'
    )


def schematron(assertions):
    """Assertions about the root element, which start on line 3."""
    return (
        '<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">\n'
        f'<ns prefix="dc" uri="{NAMESPACES["dc"]}"/><pattern><rule context="/*">\n'
        f"{assertions}\n</rule></pattern></schema>"
    )


NEEDS_TITLE = schematron('<assert id="title" test="dc:title">Add a title.</assert>')


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


def stook(*arguments):
    """Run a command in this process."""
    out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", newline=""), io.StringIO()
    handler = signal.getsignal(signal.SIGTERM)
    with redirect_stdout(out), redirect_stderr(err), pytest.raises(SystemExit) as ended:
        run_command([str(each) for each in arguments])
    signal.signal(signal.SIGTERM, handler)
    return Outcome(ended.value.code, out.detach().getvalue().decode(), err.getvalue())


class Hub:
    def __init__(self, folder):
        self.folder = folder
        if not (folder / "hub.toml").exists():
            self.write("hub.toml", '[oai]\nidentifier_prefix = "oai:test:"\n')

    def write(self, path, content):
        file = self.folder / path
        file.parent.mkdir(parents=True, exist_ok=True)
        # A running harvester must never see half a file.
        draft = file.with_name(f".{file.name}.draft")
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        draft.replace(file)
        return path

    def source(self, name, **tables):
        keys = {"organization": f"The {name} library", **tables}
        self.write(f"sources/{name}.toml", tomlkit.dumps(keys))

    def rules(self, name, **steps):
        """A [rules] table, from each step's text: that of one file, or of several by name."""
        return {
            step: [
                self.write(f"rules/{name}-{file}", text)
                for file, text in (
                    texts if isinstance(texts, dict) else {f"{step}.xml": texts}
                ).items()
            ]
            for step, texts in steps.items()
        }

    def records(self, name, records, publish=None, **steps):
        """A source of Dublin Core records in one file."""
        path = self.write(f"data/{name}.xml", "<all>\n" + "\n".join(records) + "\n</all>")
        harvest = {"kind": "xml", "path": path, "record": "dc", "id": "dc:identifier"}
        self.source(name, harvest=harvest, rules=self.rules(name, **steps), publish=publish or {})

    def stook(self, *arguments):
        return stook(*arguments, "--hub", self.folder)


def counts(run):
    """A run's counts that are not zero. Every use checks that each record has one fate."""
    fates = ("duplicates", "rejected", "failed", "published")
    assert run["harvested"] == sum(run[fate] for fate in fates)
    return {fate: run[fate] for fate in (*fates, "deleted") if run[fate]}
