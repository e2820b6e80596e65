"""Starts the `stook` command. Every worker process imports this again, so it imports little."""

import gc
import os
import sys
import warnings

from pydantic import BaseModel
from pydantic.warnings import UnsupportedFieldAttributeWarning

# Records make many objects and few cycles. By default the collector takes a tenth of the time.
gc.set_threshold(50_000, 10, 10)
# Threads that each work through a batch gain nothing by taking turns every 5 ms.
sys.setswitchinterval(0.02)
# A process uses few of the models that Stook and FastAPI define, so each is built at its first use.
BaseModel.model_config["defer_build"] = True
# Otherwise pydantic reads the metadata of every installed package, to look for plugins.
os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
# FastAPI causes this warning, and hides it only for models that are built at once.
warnings.simplefilter("ignore", UnsupportedFieldAttributeWarning)

# httpx, FastAPI and structlog import these if they can, for features that Stook does not use.
_UNUSED_MODULES = ("httpx._main", "pydantic.v1", "rich.traceback")


def main() -> None:
    for name in _UNUSED_MODULES:
        sys.modules.setdefault(name, None)  # type: ignore[arg-type]

    from stook.app import run_command

    try:
        run_command()
    finally:
        gc.freeze()  # Otherwise Python searches every module's objects for cycles as it exits.


if __name__ == "__main__":
    main()
