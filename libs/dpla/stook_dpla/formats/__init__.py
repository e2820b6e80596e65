"""Converts any record to `oai_dc`, the format that OAI-PMH requires for every record."""

from stook_dpla.formats.convert import to_oai_dc, without_header

__all__ = ["to_oai_dc", "without_header"]
