"""The validator's parts, put together."""

from functools import partial
from pathlib import Path

from stook_runtime.database.migrating import migrate
from stook_runtime.service import Context, Service, stage
from stook_validator.api import routes
from stook_validator.checking import check
from stook_validator.gates import GATES
from stook_validator.reports import Reports


def build(context: Context) -> Service:
    migrate(context.database, Path(__file__).with_name("migrations"))
    return Service(
        name="validator",
        summary="Findings, lost records and field counts",
        api=routes(Reports(context.database)),
        subscriptions=[
            stage(context, gate.source, gate.target, partial(check, context, gate))
            for gate in GATES
        ],
    )
