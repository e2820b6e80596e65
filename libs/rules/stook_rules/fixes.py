"""Loads lists of fixes, which say which transform fixes which finding, and in what order."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from stook_records import Finding
from stook_records.wording import did_you_mean
from stook_rules.bundles.files import resolve
from stook_rules.bundles.toml_lists import Names, read_toml_list
from stook_rules.errors import Place, RulesError


class Fix(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    file: str
    name: str = ""
    finding_ids: Names = Field((), alias="for")
    always: bool = False
    after: Names = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.finding_ids) == self.always:
            raise ValueError("A fix needs either `for`, with rules' ids, or `always = true`")
        return self

    def reasons(self, findings: Sequence[Finding]) -> list[str]:
        """The ids in this fix's `for` that are among a record's findings."""
        found = {name for each in findings for name in each.ids}
        return [name for name in self.finding_ids if name in found]


def fixes_in(folder: Path, path: str) -> list[tuple[Fix, Place]]:
    """Read a list of fixes. Each gets its file's path in the bundle, and a name if it has none."""
    return [
        (
            fix.model_copy(
                update={"file": resolve(fix.file, at), "name": fix.name or Path(fix.file).stem}
            ),
            at,
        )
        for fix, at in read_toml_list(folder, path, "fix", Fix)
    ]


@lru_cache(maxsize=64)
def load_fixes(folder: Path, paths: tuple[str, ...]) -> list[Fix]:
    """Load fixes in running order: as written, except where `always` or `after` changes it."""
    listed: dict[str, tuple[Fix, Place]] = {}
    for fix, place in (each for path in paths for each in fixes_in(folder, path)):
        if fix.name in listed:
            raise RulesError(f'Another fix is named "{fix.name}". Give this one a `name`.', place)
        listed[fix.name] = fix, place
    ordered: dict[str, Fix] = {}

    def add(name: str, waiting: tuple[str, ...]) -> None:
        fix, place = listed[name]
        if name in waiting:
            raise RulesError(f"The fixes {', '.join(waiting)} wait for one another.", place)
        for earlier in fix.after:
            if earlier not in listed:
                raise RulesError(
                    f'No fix is named "{earlier}".{did_you_mean(earlier, listed)}', place
                )
            if fix.always and not listed[earlier][0].always:
                raise RulesError(f'A fix that always runs cannot come after "{earlier}".', place)
            add(earlier, (*waiting, name))
        ordered.setdefault(name, fix)

    for name in sorted(listed, key=lambda each: not listed[each][0].always):
        add(name, ())
    return list(ordered.values())
