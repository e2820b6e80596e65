"""The manual names all that the product has, and nothing that it lacks."""

import re
import tomllib
from pathlib import Path

import pytest
from pydantic import ValidationError

from stook.commands import SERVICES
from stook.wiring.program import open_program
from stook_client.models.harvester.settings import Access
from stook_harvester.hub.config import HubConfig, OaiConfig, PublishConfig, SourceConfig
from stook_harvester.hub.harvest_config import OaiHarvest, SourcesHarvest, TableHarvest, XmlHarvest
from stook_rules.crosswalk.dpla_fields import FIELDS
from stook_runtime.settings import Settings
from tests.support.crosswalks import Folder
from tests.support.hubs import stook
from tests.support.interface import commands, file_keys, pinned_lines, settings

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]}
MANUAL = "\n".join(PAGES.values())


def page(name):
    [text] = (text for path, text in PAGES.items() if path.stem == name)
    return text


def rows(text, start):
    """The cells of each row, in any table, whose first cell starts with this code."""
    found = re.findall(rf"^\| (`(?:{start}).*)\|$", text, re.MULTILINE)
    return [[cell.strip() for cell in row.split("|")] for row in found]


def code(cell):
    return re.findall(r"`([^`]+)`", cell)


def examples(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def pinned(pattern):
    return set(re.findall(f"^{pattern}$", "\n".join(pinned_lines()), re.MULTILINE))


def test_the_settings_are_those_of_the_code():
    named = set(re.findall(r"STOOK_[A-Z_]+", page("settings")))
    assert named == set(settings())


@pytest.mark.parametrize(
    ("name", "start", "model"),
    [
        ("settings", "STOOK_", Settings),
        ("settings", "", HubConfig),
        ("settings", "[oai] ", OaiConfig),
        ("settings", "[publish] ", PublishConfig),
        ("sources", "", Access),
        ("oai-sources", "", OaiHarvest),
        ("files", "", XmlHarvest),
        ("spreadsheets", "", TableHarvest),
        ("derived-sources", "", SourcesHarvest),
    ],
)
def test_the_defaults_are_those_of_the_code(name, start, model):
    stated = {
        code(key)[0].removeprefix(start).lower(): default.strip("`")
        for key, default, *_ in rows(page(name), re.escape(start))
    }
    elsewhere = Access.model_fields if model is not Access else {}
    real = {
        key: str(field.default).lower() if isinstance(field.default, bool) else str(field.default)
        for key, field in model.model_fields.items()
        if isinstance(field.default, str | int | float) and field.default != ""
        if key not in elsewhere
    }
    assert real
    assert {key: stated.get(key) for key in real} == real


def test_the_reference_has_every_command_with_its_options():
    known = commands()
    groups = {name.rpartition(" ")[0] for name in known}
    shared = {"--hub", "--url", "--json"}
    listed = {
        re.match(r"`([a-z -]+)", usage)[1].strip(): set(code(options))
        for usage, _, options in rows(page("commands"), "stook ")
    }
    assert listed == {name: set(known[name]) - shared for name in known.keys() - groups}


def test_the_reference_has_every_route_with_its_role(hub):
    headings = {
        "Every service": SERVICES,
        "Every service but the console": set(SERVICES) - {"console"},
    }
    listed = set()
    for section in page("api").split("\n## ")[1:]:
        heading = section.partition("\n")[0]
        for routes, role, _ in rows(section, "[A-Z]+ "):
            for method, path in map(str.split, code(routes)):
                services = headings.get(heading, [heading])
                listed |= {(method, f"/api/v1/{each}/{path}", role) for each in services}
    offered = pinned(r"route \S+ (\S+) (\S+)")
    with open_program(hub.folder) as program:
        assert listed == {(*route, str(program.app.role_needed(*route))) for route in offered}


def test_the_reference_has_every_event_on_its_topic():
    listed = {
        (topic.strip("`"), kind)
        for topic, kinds, *_ in rows(page("events"), r"stook\.")
        for kind in code(kinds)
    }
    assert listed == pinned(r"topic (\S+) (\S+)")


def test_every_command_line_in_the_manual_has_real_commands_and_options():
    known, wrong = commands(), []
    lines = re.findall(r"(?:`|^|^\$ )(stook [a-z][^`\n|#]*)", MANUAL.replace("\\\n", ""), re.M)
    assert len(lines) > len(known)
    for line in lines:
        words = line.split()
        name = next((n for n in (" ".join(words[:3]), " ".join(words[:2])) if n in known), None)
        if not name or set(re.findall(r"(?<= )--[a-z-]+", line)) - {*known[name], "--help"}:
            wrong.append(line)
    assert wrong == []


def test_every_key_of_a_hubs_files_is_explained():
    quoted = " ".join(re.findall(r"```.*?```|`[^`\n]+`", MANUAL, re.DOTALL))
    words = set(re.findall(r"\w+", quoted))
    last_words = {re.split("[.=]", key)[-1] for _, key in file_keys()}
    assert sorted(last_words - set(words)) == []


def test_every_example_of_a_hubs_files_is_accepted():
    harvest = {"harvest": {"kind": "xml", "path": "data"}}
    refused = []
    for text in examples(MANUAL, "toml"):
        keys = tomllib.loads(text)
        if keys.keys() & {"test", "fix", "rule", "fields", "profile"}:  # These are files of rules.
            continue
        try:
            if keys.keys() <= HubConfig.model_fields.keys():
                HubConfig.model_validate(keys)
            else:
                SourceConfig.model_validate(harvest | keys)
        except ValidationError as error:
            refused.append((text, str(error)))
    assert refused == []


def test_every_example_of_a_crosswalk_is_accepted(tmp_path):
    crosswalks = [
        e for e in examples(MANUAL, "toml") if tomllib.loads(e).keys() & {"fields", "profile"}
    ]
    assert crosswalks
    for number, text in enumerate(crosswalks):
        rules = Folder(tmp_path / str(number))
        for path in re.findall(r'"([^"]+\.csv)"', text):
            rules.write(path, examples(page("crosswalks"), "csv")[0])
        output, _ = rules.apply(text, "<record/>")
        assert isinstance(output, str)


def test_the_reference_has_every_field_of_a_crosswalk():
    section = page("crosswalks").partition("## Fields")[2].partition("\n## ")[0]
    listed = {
        pair
        for names, elements, _ in rows(section, "")
        for pair in zip(code(names), code(elements), strict=True)
    }
    assert listed == {(each.name, each.dc) for each in FIELDS.values()}


def test_the_python_examples_work_whatever_prefixes_a_record_has(tmp_path):
    titled = '<dc><title xmlns="http://purl.org/dc/terms/">{}</title></dc>'
    files = {
        "tidy.py": examples(page("transforms"), "python")[0],
        "ok.py": examples(page("validations"), "python")[0],
        "before.xml": titled.format("Quilt /"),
        "after.xml": titled.format("Quilt"),
        "mods.xml": '<mods xmlns="http://www.loc.gov/mods/v3"/>',
        "manual.test.toml": """test = [
            { name = "a", input = "before.xml", transform = "tidy.py", expected = "after.xml" },
            { name = "b", input = "mods.xml", harvest_report = "ok.py", findings = ["test_title"] },
        ]""",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert stook("test", str(tmp_path)).out.endswith("2 passed, 0 failed, 0 pending\n")


def test_the_first_stylesheet_and_schematron_work_on_a_spreadsheet(hub):
    rows = "Number,Title,Link\nq1,Quilt,https://example.org/q1\nq2,,https://example.org/q2\n"
    harvest = {"kind": "table", "path": hub.write("quilts.csv", rows), "id": "Number"}
    rules = hub.rules(
        "quilts",
        harvest_filter=examples(page("validations"), "xml")[0],
        transform=examples(page("transforms"), "xml")[0],
    )
    hub.source("quilts", harvest=harvest, rules=rules)
    said = hub.stook("run").out
    assert "1 published + 1 rejected" in said
    assert "1 rejected (no-title)" in said
    assert hub.stook("preflight", "quilts").status == 0


def test_every_link_leads_somewhere():
    broken = []
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            if not target.exists() or (anchor and anchor not in anchors(PAGES[target])):
                broken.append(f"{path.name}: {file}#{anchor}")
    assert broken == []


def test_the_contents_lead_to_every_page():
    contents = PAGES[ROOT / "docs" / "README.md"]
    pages = [path.relative_to(ROOT / "docs") for path in ROOT.glob("docs/*/*.md")]
    assert pages
    assert [each for each in pages if f"({each})" not in contents] == []


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
