"""Corrects a value by writing it into a source's table of replacements."""
