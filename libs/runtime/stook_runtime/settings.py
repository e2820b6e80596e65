"""Reads this process's settings from `STOOK_*` variables. A hub's settings are in its files."""

import os
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Annotated, Literal

from pydantic import (
    BeforeValidator,
    Field,
    FilePath,
    HttpUrl,
    NonNegativeFloat,
    PositiveFloat,
    PositiveInt,
    SecretStr,
    ValidationError,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from stook_records.errors import InvalidError

DEFAULT_NAMESPACE = "stook"


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _networks(value: object) -> object:
    if not isinstance(value, str):
        return value
    return tuple(map(ip_network, value.replace(",", " ").split()))


_Networks = Annotated[tuple[IPv4Network | IPv6Network, ...], NoDecode, BeforeValidator(_networks)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="STOOK_", env_ignore_empty=True, frozen=True)

    workers: PositiveInt = Field(default_factory=_cores)
    worker_seconds: PositiveFloat = 60
    worker_megabytes: PositiveInt = 2048
    harvests: PositiveInt = 4
    retention_days: PositiveFloat = 7
    keep_generations: PositiveInt = 3
    smtp: SecretStr = SecretStr("")
    log_format: Literal["text", "json"] | None = None

    link_networks: _Networks = ()
    link_pause_seconds: NonNegativeFloat = 0.5
    link_seconds: PositiveFloat = 20
    dpla_api: HttpUrl = HttpUrl("https://api.dp.la/v2")
    dpla_key: SecretStr = SecretStr("")

    services_url: str = ""
    kafka: str = ""
    database: SecretStr = SecretStr("")
    solr: SecretStr = SecretStr("")
    namespace: str = Field(DEFAULT_NAMESPACE, pattern=r"^[a-z][a-z0-9]{0,29}$")

    kafka_security_protocol: Literal["PLAINTEXT", "SSL", "SASL_PLAINTEXT", "SASL_SSL"] = "PLAINTEXT"
    kafka_sasl_mechanism: Literal["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"] = "PLAIN"
    kafka_username: str = ""
    kafka_password: SecretStr = SecretStr("")
    kafka_ca_file: FilePath | None = None
    kafka_cert_file: FilePath | None = None
    kafka_partitions: PositiveInt = 12
    kafka_session_seconds: PositiveFloat = 10
    solr_replicas: PositiveInt = 1


def read_settings() -> Settings:
    try:
        settings = Settings()
    except ValidationError as error:
        problems = (f"STOOK_{str(e['loc'][0]).upper()}: {e['msg']}." for e in error.errors())
        raise InvalidError("\n".join(problems)) from error
    servers = ("kafka", "database", "solr")
    unset = [f"STOOK_{name.upper()}" for name in servers if not getattr(settings, name)]
    if 0 < len(unset) < len(servers):
        raise InvalidError(
            f"Set {' and '.join(unset)} too. A cluster needs STOOK_KAFKA, STOOK_DATABASE and "
            "STOOK_SOLR, and embedded Stook none of them."
        )
    return settings
