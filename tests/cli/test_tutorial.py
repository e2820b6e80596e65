import re
import shlex
from pathlib import Path

from tests.support.hubs import stook

TUTORIAL = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text()


def test_the_tutorial_works_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = ""
    for name, block in re.findall(r"(?:as\s`(\S+)`:\n\n)?```\w+\n(.*?)```", TUTORIAL, re.DOTALL):
        if name:
            Path(name).parent.mkdir(exist_ok=True)
            Path(name).write_text(block)
            continue
        for program, *arguments in map(shlex.split, block.splitlines()):
            if program == "cd":
                monkeypatch.chdir(*arguments)
            elif program == "stook":
                outcome = stook(*arguments)
                assert outcome.status == 0, outcome.err
                said += outcome.out
    assert "2 harvested = 1 published + 1 rejected" in said
    assert "Log cabin quilt" in said
    assert "The prod feed has 1 record." in said
