import re
import shlex
from pathlib import Path

from tests.support.hubs import stook

TUTORIAL = (Path(__file__).parents[2] / "docs/guides/tutorial.md").read_text()


def test_scenario_the_tutorial_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"(?:as\s`(\S+)`:\n\n)?```(\w+)\n(.*?)```", TUTORIAL, re.DOTALL)
    said = ""
    for name, language, block in blocks:
        if name:
            Path(name).write_text(block)
        elif language == "text":
            assert block in said.replace("\r\n", "\n")
        else:
            said += follow(block, monkeypatch)
    assert "Log cabin quilt" in said
    assert "The prod feed has 1 record." in said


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
            said += outcome.out
    return said
