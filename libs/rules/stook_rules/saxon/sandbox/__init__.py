"""Keeps rules from reading anything outside their bundle.

Saxon may open only `stook:` URIs, for which Java has no handler, so it reaches just what a catalog
lists: the bundle's files. `refusals` names the few features that get round Saxon's own check.
"""

from stook_rules.saxon.sandbox.refusals import UNCONFINED
from stook_rules.saxon.sandbox.staging import SCHEME, Edit, StagingFolder, staged, with_bundle_paths

__all__ = ["SCHEME", "UNCONFINED", "Edit", "StagingFolder", "staged", "with_bundle_paths"]
