"""Turns the codes, tags, URIs and names of languages into ISO 639-3 codes."""

from stook_cleaners.languages.phrases import clean_language

__all__ = ["clean_language"]
