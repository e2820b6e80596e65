"""The manual names all that the product has, and nothing that it lacks."""

import re
from pathlib import Path

from tests.support.interface import PINNED, commands, file_keys, settings

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
MANUAL = "\n".join(PAGES.values())


def page(name):
    return PAGES[ROOT / "docs" / f"{name}.md"]


def test_the_settings_are_those_of_the_code():
    named = set(re.findall(r"STOOK_[A-Z_]+", page("operations")))
    read_by_commands = {"STOOK_HOST", "STOOK_PORT", "STOOK_TOKEN"}
    assert named == {*settings(), *read_by_commands}


def test_the_reference_lists_every_command():
    rows = re.findall(r"^\| (`stook .*?) \| ", page("commands"), re.MULTILINE)
    words = set(re.findall(r"[a-z][a-z-]+", " ".join(rows)))
    assert [name for name in commands() if not set(name.split()) <= words] == []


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
    code = " ".join(re.findall(r"```.*?```|`[^`\n]+`", MANUAL, re.DOTALL))
    words = set(re.findall(r"\w+", code))
    assert sorted({key for _, key in file_keys() if key.split(".")[-1] not in words}) == []


def test_every_event_is_explained():
    kinds = set(re.findall(r"^topic \S+ (\S+)$", PINNED.read_text(), re.MULTILINE))
    assert "batch" in kinds
    assert [kind for kind in kinds if f"`{kind}`" not in page("api")] == []


def test_every_link_leads_somewhere_and_the_readme_leads_everywhere():
    broken = []
    for path, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            if not target.exists() or (anchor and anchor not in anchors(PAGES[target])):
                broken.append(f"{path.name}: {file}#{anchor}")
    assert broken == []
    readme = PAGES[ROOT / "README.md"]
    assert [
        path.name for path in ROOT.glob("docs/*.md") if f"(docs/{path.name})" not in readme
    ] == []


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
