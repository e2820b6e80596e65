"""Rules as they are, or as they would be: at another git ref, or with some files edited."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from stook_harvester.hub import Hub
from stook_harvester.hub.config import RulesConfig
from stook_harvester.hub.setting_types import Line
from stook_rules.bundles.ad_hoc import edited
from stook_rules.bundles.repository import rules_folder
from stook_runtime.http.parameters import Text
from stook_runtime.service import Context


class Draft(BaseModel):
    model_config = ConfigDict(extra="forbid")

    ref: Line | None = Field(None, description="A git ref, in place of the source's own")
    edits: dict[Line, Text] = Field({}, description="The text of files, by path among the rules")


@contextmanager
def open_rules(
    hub: Hub, context: Context, config: RulesConfig, draft: Draft, paths: Sequence[str]
) -> Iterator[Path]:
    """A folder that has at least what `paths` need."""
    ref, cache = draft.ref or config.ref, context.cache / "git"
    with (
        rules_folder(hub.folder, config.repository, ref, cache) as root,
        edited(root, draft.edits, paths) as folder,
    ):
        yield folder
