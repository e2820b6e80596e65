"""Opens a source's rules as saved, at another git ref, or with unsaved edits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from stook_client.models.harvester.workbench import Draft
from stook_harvester.hub import Hub
from stook_harvester.hub.config import RulesConfig
from stook_rules.bundles.ad_hoc import edited
from stook_rules.bundles.repository import rules_folder
from stook_runtime.service import Context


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
