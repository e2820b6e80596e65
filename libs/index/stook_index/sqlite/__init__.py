"""Implements the embedded index: a SQLite file per generation, and a small text file per alias."""

import heapq
import os
import shutil
import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import portalocker

from stook_fields.coverage import Coverage
from stook_fields.expressions import EVERYTHING, Expression
from stook_fields.hits import Facet, FacetValue, Hit
from stook_index import Index
from stook_index.sqlite import format_1
from stook_index.sqlite.generation_file import GenerationFile
from stook_index.sqlite.inheritance import Inheritance
from stook_index.sqlite.queries import Matches
from stook_index.sqlite.segments import SqliteSegment, make_segment
from stook_index.values import (
    Entry,
    Generation,
    Provenance,
    Query,
    Results,
    Segment,
    Stored,
    in_format,
)
from stook_records.errors import NotFoundError, OutageError
from stook_records.feeds import Environment

_NO_JOURNAL = "PRAGMA journal_mode = OFF"  # For a draft, which is not used if it is cut short.


class SqliteIndex(Index):
    segment_of = staticmethod(make_segment)

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def _path(self, generation: Generation) -> Path:
        return self._folder / f"{generation.name}.sqlite"

    @contextmanager
    def _open(self, generation: Generation) -> Iterator[GenerationFile]:
        path = self._path(generation)
        try:
            with _connect(path) as connection:
                if not _is_format_1(connection):
                    yield GenerationFile(connection)
                    return
            self._convert(generation)
            with _connect(path) as connection:
                yield GenerationFile(connection)
        except sqlite3.OperationalError as error:
            if not path.exists():
                raise NotFoundError(f"The index has no generation {generation.name}.") from error
            raise OutageError(f"The index cannot be used: {path.name}: {error}") from error

    def _convert(self, generation: Generation) -> None:
        """Rewrites a file from 0.1.0, which stays as it is until the new one is whole."""
        path = self._path(generation)
        with self._replacing_files():
            with _connect(path) as old:
                if not _is_format_1(old):  # Someone else was first.
                    return
            with _new_file(path) as new, _connect(path) as old:
                provenance = Provenance(generation.source, format_1.organization_in(old))
                for batch in format_1.batches_in(old):
                    new.add(make_segment(batch, provenance))

    @contextmanager
    def _replacing_files(self) -> Iterator[None]:
        with (self._folder / "files.lock").open("ab") as file:
            portalocker.lock(file, portalocker.LOCK_EX)
            try:
                yield
            finally:  # A child that is just being started may have the file open too.
                portalocker.unlock(file)

    def generations(self) -> set[Generation]:
        return {Generation.named(file.stem) for file in self._folder.glob("*.sqlite")}

    def drop(self, generation: Generation) -> None:
        path = self._path(generation)
        with self._replacing_files():
            for each in (path, path.with_suffix(".sqlite-journal"), path.with_suffix(".draft")):
                each.unlink(missing_ok=True)

    def create(self, generation: Generation) -> None:
        self.drop(generation)
        with _new_file(self._path(generation)):
            pass

    def create_from(self, generation: Generation, earlier: Generation, coverage: Coverage) -> None:
        with suppress(NotFoundError), self._open(earlier) as file:
            if Inheritance(file).is_worth_copying():
                self.drop(generation)
                with _replacing(self._path(generation)) as draft:
                    shutil.copyfile(self._path(earlier), draft)
                    with _connect(draft) as copy:
                        copy.execute(_NO_JOURNAL)
                        Inheritance(GenerationFile(copy)).begin(coverage)
                return
        self.create(generation)

    def inherited(self, generation: Generation, first: str, last: str) -> list[Entry]:
        with self._open(generation) as file:
            return Inheritance(file).offered(first, last)

    def kept_coverage(self, generation: Generation) -> Coverage:
        with self._open(generation) as file:
            return Inheritance(file).claimed_coverage()

    def add(self, generation: Generation, segment: Segment, kept: Sequence[str] = ()) -> None:
        assert isinstance(segment, SqliteSegment)
        with self._open(generation) as file:
            Inheritance(file).claim(kept, segment)
            file.add(segment)

    def remove(self, generation: Generation, harvested_ids: Sequence[str]) -> None:
        with self._open(generation) as file:
            file.remove(harvested_ids)

    def commit(self, generation: Generation) -> int:
        with self._open(generation) as file:
            Inheritance(file).remove_unclaimed()
            return file.count()

    def repeats_an_id(self, generation: Generation) -> bool:
        with self._open(generation) as file:
            return file.repeats_an_id()

    def entries(
        self, generation: Generation, matching: Expression = EVERYTHING, start: str = ""
    ) -> Iterator[Entry]:
        with self._open(generation) as file:
            yield from file.entries(Matches(file, matching).condition(), start)

    def fetch(
        self, generation: Generation, harvested_ids: Sequence[str], extra: str | None = None
    ) -> dict[str, str]:
        with self._open(generation) as file:
            found = file.parts(harvested_ids, "extras" if extra else "xml")
        return in_format({key: body.decode() for key, body in found.items()}, extra)

    def load(self, generation: Generation, harvested_ids: Sequence[str]) -> list[Stored]:
        with self._open(generation) as file:
            return file.load(harvested_ids)

    def values(self, generation: Generation, field: str) -> Iterator[FacetValue]:
        with self._open(generation) as file:
            yield from Matches(file, EVERYTHING).values(field)

    def distinct(self, generation: Generation, field: str) -> int:
        with self._open(generation) as file:
            return Matches(file, EVERYTHING).distinct(field)

    def point(self, environment: Environment, generations: Sequence[Generation]) -> None:
        with _replacing(self._folder / f"{environment}.alias") as draft:
            draft.write_text("".join(f"{each.name}\n" for each in generations), encoding="utf-8")

    def resolve(self, environment: Environment) -> list[Generation] | None:
        alias = self._folder / f"{environment}.alias"
        if not alias.exists():
            return None
        return list(map(Generation.named, alias.read_text(encoding="utf-8").split()))

    def search(self, generations: Sequence[Generation], query: Query) -> Results:
        total = 0
        hits: list[Hit] = []
        counts = {field: Counter[str]() for field in query.facets}
        present: Counter[str] = Counter()
        for generation in sorted(generations):
            with self._open(generation) as file:
                matches = Matches(file, query.matching)
                total += matches.count()
                hits += matches.hits(generation.source, query.after, query.limit - len(hits))
                for field, values in counts.items():
                    present[field] += matches.count_values(field, values)
        facets = [
            Facet(field, _commonest(values, query.facet_limit), total - present[field])
            for field, values in counts.items()
        ]
        return Results(total, hits, facets)


@contextmanager
def _connect(path: Path, mode: str = "rw") -> Iterator[sqlite3.Connection]:
    uri = f"{path.resolve().as_uri()}?mode={mode}"
    connection = sqlite3.connect(uri, uri=True, timeout=60, check_same_thread=False)
    with closing(connection), connection:
        yield connection


def _is_format_1(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute("PRAGMA user_version").fetchone()[0] == 1)


@contextmanager
def _new_file(path: Path) -> Iterator[GenerationFile]:
    with _replacing(path) as draft, _connect(draft, "rwc") as connection:
        connection.execute(_NO_JOURNAL)
        file = GenerationFile(connection)
        file.create()
        yield file


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write, which then replaces `path` atomically."""
    draft = path.with_suffix(".draft")
    try:
        draft.unlink(missing_ok=True)
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except (OSError, sqlite3.OperationalError) as error:
        raise OutageError(f"The index cannot be written: {error}") from error


def _commonest(values: dict[str, int], limit: int) -> list[FacetValue]:
    least = min(heapq.nlargest(limit, values.values()), default=0)
    ranked = ((-records, value) for value, records in values.items() if records >= least)
    return [FacetValue(value, -records) for records, value in heapq.nsmallest(limit, ranked)]
