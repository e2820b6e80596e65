"""Exports Stook's records and events, for programs that read its topics.

All of `__all__` is public.
"""

from stook_records.codec import decode, encode
from stook_records.errors import EventError, StookError
from stook_records.events import (
    Access,
    AlterationAnswered,
    AlterationAsked,
    Batch,
    BundlePinned,
    DeadLetter,
    End,
    Event,
    HubDescribed,
    PreparationAnswered,
    PreparationAsked,
    Progress,
    PromotionHeld,
    RepeatRefused,
    RunDone,
    RunExpired,
    RunFailed,
    RunStarted,
    RunStopped,
    StopAsked,
)
from stook_records.feeds import DplaSettings, Subset
from stook_records.records import Counts, ExtraFormats, Finding, Format, Loss, Publication, Record
from stook_records.runs import Bundle, Publishing, Rules, Run, Shortcut
from stook_records.topics import Topic

__all__ = [
    "Access",
    "AlterationAnswered",
    "AlterationAsked",
    "Batch",
    "Bundle",
    "BundlePinned",
    "Counts",
    "DeadLetter",
    "DplaSettings",
    "End",
    "Event",
    "EventError",
    "ExtraFormats",
    "Finding",
    "Format",
    "HubDescribed",
    "Loss",
    "PreparationAnswered",
    "PreparationAsked",
    "Progress",
    "PromotionHeld",
    "Publication",
    "Publishing",
    "Record",
    "RepeatRefused",
    "Rules",
    "Run",
    "RunDone",
    "RunExpired",
    "RunFailed",
    "RunStarted",
    "RunStopped",
    "Shortcut",
    "StookError",
    "StopAsked",
    "Subset",
    "Topic",
    "decode",
    "encode",
]
