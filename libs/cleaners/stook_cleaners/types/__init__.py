"""Turns types, genres and media types into DCMI types."""

from stook_cleaners.types.phrases import clean_type
from stook_cleaners.types.vocabulary import DCMI_TYPES

__all__ = ["DCMI_TYPES", "clean_type"]
