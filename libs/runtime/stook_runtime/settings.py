"""How this process runs, from `STOOK_*` variables. A hub's settings are in its files."""

import os

from pydantic import Field, PositiveFloat, PositiveInt, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from stook_records.errors import InvalidError


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="STOOK_", env_ignore_empty=True, frozen=True)

    workers: PositiveInt = Field(default_factory=_cores)
    worker_seconds: PositiveFloat = 60
    worker_megabytes: PositiveInt = 2048
    harvests: PositiveInt = 4
    retention_days: PositiveFloat = 7


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = (f"STOOK_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors())
        raise InvalidError("\n".join(problems)) from error
