"""Lists the fields that a crosswalk can fill, and where each stands in Dublin Core and MODS."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files


@dataclass(frozen=True, slots=True)
class DplaField:
    """See dpla_fields.toml for the meaning of each attribute."""

    name: str
    label: str
    dc: str
    mods: str
    in_mods: str
    in_dc: str = ""
    required: bool = False
    single: bool = False
    address: bool = False


_TABLES = tomllib.loads(files(__package__).joinpath("dpla_fields.toml").read_text("utf-8"))
FIELDS = {name: DplaField(name, **table) for name, table in _TABLES.items()}
