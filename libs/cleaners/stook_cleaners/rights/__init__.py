"""Turns the addresses and names of rights statements and licences into the URIs that DPLA accepts.

Prose is never turned into a legal status.
"""

from stook_cleaners.rights.statements import clean_rights, is_only_a_statement

__all__ = ["clean_rights", "is_only_a_statement"]
