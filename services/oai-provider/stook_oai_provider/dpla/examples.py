"""A value of each type in the routes about DPLA."""

from dataclasses import asdict

from stook_oai_provider.dpla.comparing import Comparison, ComparisonRequest
from stook_oai_provider.dpla.downloads import UploadedFile
from stook_oai_provider.dpla.items import Difference
from stook_oai_provider.dpla.lookup import Lookup
from stook_oai_provider.dpla.matching import Match
from stook_oai_provider.dpla.preflight import Instance, Preflight, PreflightRequest, Tally
from stook_oai_provider.dpla.reasons import REASONS, remark
from stook_oai_provider.dpla.verdicts import Verdict, dpla_id
from stook_runtime.tasks.queue import Upload

_OURS = "oai:hub.example.org:maps:17"
_THEIRS = dpla_id(_OURS, None)
_TITLE = Difference("title", "Mill Street, 1911", "Mill Street")
_UPLOAD = Upload(id="5f0c9a31" * 4, parts=1)

DPLA_EXAMPLES = [
    PreflightRequest(source="maps"),
    Preflight(
        source="maps",
        environment="dev",
        records=1180,
        rejected=1,
        clean=1179,
        reasons=[
            Tally(**asdict(REASONS["no-rights"]), records=1, first=[Instance(_OURS, _THEIRS, "")])
        ],
    ),
    Verdict(_OURS, _THEIRS, True, [remark("no-rights")]),
    ComparisonRequest(files=[UploadedFile(name="part-00000.gz", upload=_UPLOAD)]),
    Comparison(
        feed="prod",
        items=1180,
        counts={"same": 1179, "differs": 1, "missing": 0, "removed": 0, "unknown": 0},
        fields={"title": 1},
        first=[Match("differs", _OURS, _THEIRS, "maps", None, [_TITLE])],
    ),
    Lookup(
        _THEIRS,
        _OURS,
        "differs",
        f"https://dp.la/item/{_THEIRS}",
        {"title": [_TITLE.theirs]},
        [_TITLE],
    ),
]
