"""Defines a run and the settings that it pins, so that every service treats its records alike."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime

from stook_records.topics import STAGES, Topic


@dataclass(frozen=True, slots=True)
class Bundle:
    """Rule files with all that they include or look up, by relative path with forward slashes."""

    files: dict[str, bytes]

    @property
    def name(self) -> str:
        """The hash of the paths and contents."""
        digest = hashlib.sha256()
        for path, content in sorted(self.files.items()):
            digest.update(f"{path}\0{len(content)}\0".encode())
            digest.update(content)
        return digest.hexdigest()


@dataclass(frozen=True, slots=True)
class Rules:
    """The files of a bundle that each step applies, in order.

    `formats` goes by metadata prefix, and `phases` by a Schematron's path. Every stylesheet gets
    the `parameters`. Without a `mapping`, the index gets the default fields.
    """

    bundle: str
    harvest_filter: tuple[str, ...] = ()
    harvest_report: tuple[str, ...] = ()
    transform: tuple[str, ...] = ()
    transform_filter: tuple[str, ...] = ()
    transform_report: tuple[str, ...] = ()
    harvest_fixes: tuple[str, ...] = ()
    transform_fixes: tuple[str, ...] = ()
    formats: dict[str, str] = field(default_factory=dict)
    phases: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)
    mapping: str | None = None


@dataclass(frozen=True, slots=True)
class Publishing:
    """A source's `[publish]` settings. `id` and `set_from` are XPaths.

    `id_script` is a path in the run's bundle.
    `name` stands for the source in ids, and outlasts a renaming.
    """

    set: str | None = None
    id: str | None = None
    metadata_prefix: str | None = None
    set_from: str | None = None
    id_pattern: str | None = None
    id_replacement: str | None = None
    id_script: str | None = None
    name: str | None = None


@dataclass(frozen=True, slots=True)
class Shortcut:
    """A replay whose batches enter at `topic`. The stages before it stand as in the run `after`.

    Its end marker still crosses every topic.
    """

    topic: Topic
    after: str

    def skips(self, target: Topic) -> bool:
        """Whether the stage that writes to `target` is left out."""
        return STAGES.index(target) <= STAGES.index(self.topic)


@dataclass(frozen=True, slots=True)
class Run:
    """One snapshot of a source on its way to the index. `started` orders a source's runs.

    A `trial` goes through every stage, but no environment gets its generation. An `analysis` is
    a trial of the whole source, which searches of that source then use.

    Stages may take over the results of the run `earlier`. A run in which nothing changed is the
    `same_as` that one, and has no batches, but only an end marker.
    """

    id: str
    source: str
    organization: str
    started: datetime
    rules: Rules
    publishing: Publishing
    shortcut: Shortcut | None = None
    identifier_prefix: str = ""
    trial: bool = False
    auto_promote: bool = False
    analysis: bool = False
    earlier: str | None = None
    same_as: str | None = None

    @property
    def original_name(self) -> str:
        return self.publishing.name or self.source
