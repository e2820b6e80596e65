import re
import shlex
from pathlib import Path

from tests.support.hubs import stook

TUTORIAL = (Path(__file__).parents[2] / "docs/guides/tutorial.md").read_text()


def test_scenario_the_tutorial_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"(?:(as|in)\s`(\S+)`:\n\n)?```(\w+)\n(.*?)```", TUTORIAL, re.DOTALL)
    said = ""
    for word, name, language, block in blocks:
        if word == "as":
            Path(name).write_text(block)
        elif word == "in":
            change_line(Path(name), block.removeprefix("[fields]\n# …\n"))
        elif language == "text":
            assert block in said.replace("\r\n", "\n")
        else:
            said += follow(block, monkeypatch)
    assert "Log cabin quilt" in said
    assert "The prod feed has 3 records." in said

    [found] = stook("search", "--env", "prod", "--json").lines
    names = ["dc_date", "dc_type", "dc_preview"]
    assert [[each["fields"][name] for name in names] for each in found["items"]] == [
        [["1880~", "1880"], ["PhysicalObject"], ["https://example.org/q1.jpg"]],
        [["1923-05-04", "1923"], ["Image"], ["https://example.org/q2.jpg"]],
        [["192X", "1920-1929"], ["Image"], ["https://example.org/q3.jpg"]],
    ]
    rights = {uri for each in found["items"] for uri in each["fields"]["dc_rights"]}
    assert rights == {"http://rightsstatements.org/vocab/NoC-US/1.0/"}
    [preflight] = stook("preflight", "quilts", "--env", "prod", "--json").lines
    assert (preflight["records"], preflight["rejected"]) == (3, 0)


def change_line(file, lines):
    """Puts the lines in place of the one that has the same key as the first."""
    [old] = re.findall(rf"^{lines.split()[0]} = .*\n", file.read_text(), re.MULTILINE)
    file.write_text(file.read_text().replace(old, lines))


def follow(commands, monkeypatch):
    """What the commands print. Those that install Stook are passed over."""
    said = ""
    for program, *arguments in map(shlex.split, commands.splitlines()):
        if program == "cd":
            monkeypatch.chdir(*arguments)
        elif program == "mkdir":
            for folder in arguments:
                Path(folder).mkdir()
        elif program == "stook":
            outcome = stook(*arguments)
            assert outcome.status == 0, outcome.err
            said += outcome.out + outcome.err
    return said
