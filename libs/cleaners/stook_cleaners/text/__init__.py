"""Cleans any value of stray markup and punctuation, and recognises placeholders."""

from stook_cleaners.text.placeholders import is_placeholder
from stook_cleaners.text.plain_text import tidy
from stook_cleaners.text.punctuation import trim_punctuation

__all__ = ["is_placeholder", "tidy", "trim_punctuation"]
