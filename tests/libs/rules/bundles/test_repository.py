import socket
import subprocess

import pytest

from stook_rules.bundles.repository import rules_folder
from stook_rules.errors import RulesError


def git(folder, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    return subprocess.check_output(["git", *identity, *arguments], cwd=folder, text=True).strip()


def commit(folder, text):
    (folder / "t/a.xsl").write_text(text)
    git(folder, "add", ".")
    git(folder, "commit", "-qm", text)


@pytest.fixture
def rules(tmp_path):
    folder = tmp_path / "rules"
    (folder / "t").mkdir(parents=True)
    git(folder, "init", "-qb", "trunk")
    commit(folder, "first")
    git(folder, "tag", "-am", "One", "v1")
    commit(folder, "second")
    (folder / "t/a.xsl").write_text("draft")
    return folder


@pytest.fixture
def read(tmp_path):
    def text(repository, ref, hub=tmp_path, path="t/a.xsl"):
        with rules_folder(hub, repository, ref, tmp_path / "cache") as folder:
            return (folder / path).read_text()

    return text


def test_without_a_ref_a_folder_gives_its_working_files(rules, read):
    assert read(None, None, hub=rules) == read("rules", None) == "draft"


def test_with_a_ref_a_folder_gives_that_commit(rules, read):
    assert read(None, "v1", hub=rules) == "first"
    assert read("rules", "trunk") == "second"
    assert read("rules/t", "v1", path="a.xsl") == "first"


def test_a_url_is_fetched_afresh_at_any_kind_of_ref(rules, read):
    url, first = rules.as_uri(), git(rules, "rev-parse", "HEAD~")
    assert [read(url, ref) for ref in (None, "v1", first[:10])] == ["second", "first", "first"]
    commit(rules, "third")
    assert read(url, None) == read(url, "trunk") == "third"


def test_a_deleted_branch_is_not_served_from_the_cache(rules, read):
    git(rules, "branch", "trial")
    assert read(rules.as_uri(), "trial") == "second"
    git(rules, "branch", "-D", "trial")
    with pytest.raises(RulesError, match='no branch, tag or commit "trial"'):
        read(rules.as_uri(), "trial")


def test_exported_files_are_removed(rules, tmp_path):
    with rules_folder(rules, None, "v1", tmp_path / "cache") as folder:
        assert folder.is_dir()
    assert not folder.exists()


@pytest.mark.parametrize(
    ("repository", "ref", "problem"),
    [
        ("gone", None, "The rules folder gone does not exist"),
        ("--version", "v1", "does not exist"),
        ("rules", "v2", 'no branch, tag or commit "v2"'),
        ("rules", "--all", 'no branch, tag or commit "--all"'),
    ],
)
def test_a_wrong_repository_or_ref_is_explained(rules, read, repository, ref, problem):
    with pytest.raises(RulesError, match=problem):
        read(repository, ref)


def test_an_unreachable_url_is_named_without_its_credentials(read, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{refusing.getsockname()[1]}/rules.git"
        with pytest.raises(RulesError) as raised:
            read(f"http://me:hunter2@{address}", None)
    assert f"http://{address}" in str(raised.value)
    assert "hunter2" not in str(raised.value)


def test_git_must_be_installed(rules, read, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(RulesError, match="Install git"):
        read("rules", "v1")
