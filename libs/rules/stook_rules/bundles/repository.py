"""Finds a source's rules: in the hub, in another folder, or in git at a ref."""

import hashlib
import os
import re
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import portalocker

from stook_rules.errors import RulesError

GIT_SECONDS = 300

_PROTOCOLS = "file:git:http:https:ssh"
_URL = re.compile(r"\w[\w+.-]*://|(?:\w[\w.-]*@)?\w[\w.-]+:")  # The second form is scp's.
_CREDENTIALS = re.compile(r"(?<=://)[^/\s]*@")
# A git hook that starts Stook sets these, and they would point git at the hook's repository.
_HOOK_VARIABLES = {"GIT_DIR", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_WORK_TREE"}


class _GitError(RulesError):
    """Git ran, and failed."""


@contextmanager
def rules_folder(hub: Path, repository: str | None, ref: str | None, cache: Path) -> Iterator[Path]:
    """Yield the folder that rule paths start from. A folder made from git is removed on exit."""
    is_url = repository is not None and _URL.match(repository) is not None
    folder = hub / (repository or "")
    if not is_url and not folder.is_dir():
        raise RulesError(
            f"The rules folder {repository or hub} does not exist. "
            "Set `repository` to a git URL, or to a folder relative to the hub."
        )
    if not is_url and ref is None:
        yield folder
        return

    name = _CREDENTIALS.sub("", repository or "the hub")
    with tempfile.TemporaryDirectory(prefix="stook-rules-") as temporary:
        archive, files = Path(temporary, "rules.tar"), Path(temporary, "rules")
        try:
            if repository and is_url:
                with _fetched(repository, cache) as clone:
                    _archive(clone, ref or "HEAD", archive, name)
            else:
                _archive(folder, ref or "HEAD", archive, name)
        except _GitError as error:
            raise RulesError(f"Git cannot read the rules from {name}: {error}") from error
        _extract(archive, files)
        yield files


@contextmanager
def _fetched(url: str, cache: Path) -> Iterator[Path]:
    """Yield an up-to-date bare clone of a repository, locked while it is in use."""
    clone = cache.resolve() / f"{hashlib.sha256(url.encode()).hexdigest()[:32]}.git"
    clone.mkdir(parents=True, exist_ok=True)
    with portalocker.Lock(clone.with_suffix(".lock"), flags=portalocker.LOCK_EX):
        _git(clone, "init", "--bare")
        # The URL is given each time, so that credentials in it are never written to the cache.
        refs = ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"]
        if _git(clone, "ls-remote", "--", url, "HEAD"):
            refs.append("+HEAD:refs/remote-head")
        _git(clone, "symbolic-ref", "HEAD", "refs/remote-head")
        _git(clone, "fetch", "--prune", "--update-head-ok", "--", url, *refs)
        yield clone


def _archive(folder: Path, ref: str, archive: Path, name: str) -> None:
    """Write the files that `folder` held at `ref`. It may lie below its repository's top."""
    _git(folder, "rev-parse", "--git-dir")
    try:
        commit = _git(folder, "rev-parse", "--verify", "--end-of-options", f"{ref}^{{commit}}")
    except _GitError as error:
        raise RulesError(
            f'There is no branch, tag or commit "{ref}" in {name}. Check `ref`.'
        ) from error
    _git(folder, "archive", "--format=tar", f"--output={archive}", commit)


def _extract(archive: Path, folder: Path) -> None:
    """Extract an archive safely. Python's own extraction filters came only with 3.11.4."""

    def is_inside(path: Path) -> bool:
        return Path(os.path.realpath(path)).is_relative_to(folder.resolve())

    folder.mkdir()
    with tarfile.open(archive) as tar:
        for member in tar:
            target = folder / member.name
            if not is_inside(target):
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            # A link that leaves the repository is skipped. A rule that needs it reports it missing.
            if member.issym() and is_inside(target.parent / member.linkname):
                target.symlink_to(member.linkname)
            elif member.isfile() and (content := tar.extractfile(member)):
                target.write_bytes(content.read())


def _git(folder: Path, *arguments: str) -> str:
    environment = {name: value for name, value in os.environ.items() if name not in _HOOK_VARIABLES}
    environment |= {
        "GCM_INTERACTIVE": "never",
        "GIT_ALLOW_PROTOCOL": _PROTOCOLS,
        "GIT_ASKPASS": "",
        "GIT_TERMINAL_PROMPT": "0",
        "SSH_ASKPASS_REQUIRE": "never",
    }
    try:
        done = subprocess.run(
            ["git", *arguments],
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=GIT_SECONDS,
            start_new_session=True,  # With no terminal, ssh cannot ask for a password either.
        )
    except FileNotFoundError as error:
        raise RulesError(
            "Rules from a git URL or at a `ref` need the git command. Install git."
        ) from error
    except subprocess.TimeoutExpired:
        # Not chained: the time-out's own text holds the URL, credentials included.
        raise _GitError(f"no answer came in {GIT_SECONDS} seconds.") from None
    if done.returncode:
        first = done.stderr.strip().partition("\n")[0]
        raise _GitError(_CREDENTIALS.sub("", re.sub(r"^(fatal|error): ", "", first)))
    return done.stdout.strip()
