"""Any record as `oai_dc`, the one format in which OAI-PMH requires every record to be offered."""

from stook_oai_provider.formats.convert import to_oai_dc, without_header

__all__ = ["to_oai_dc", "without_header"]
