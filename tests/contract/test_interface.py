import re
import subprocess
import sys

from typer.testing import CliRunner

from stook.app import app
from tests.support.interface import commands, interface, pinned_lines


def test_all_that_was_offered_still_is_and_all_that_is_offered_is_pinned():
    pinned, offered = pinned_lines(), interface()
    assert not sorted(pinned - offered), "Programs rely on these. They may not go."
    assert not sorted(offered - pinned), "To keep these for good: python -m tests.support.interface"


def test_help_lists_every_command_and_loads_no_engine():
    ran = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "stook", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    names = {name.split()[1] for name in commands() if " " in name}
    assert set(re.findall(r"^  (\w[\w-]*)  ", ran.stdout, re.MULTILINE)) == names
    assert "typer" in loaded
    assert not loaded & {"saxonche", "lxml", "sqlalchemy", "fastapi", "aiokafka", "pyarrow"}


def test_help_speaks_of_no_python_type():
    pages = {
        name: CliRunner().invoke(app, [*name.split()[1:], "--help"], prog_name="stook").output
        for name in commands()
    }
    assert pages["stook restore"].startswith("Usage: stook restore [OPTIONS] FILE [SOURCE]...\n")
    assert not [name for name, page in pages.items() if re.search(r"<(str|int|list|path)", page)]
