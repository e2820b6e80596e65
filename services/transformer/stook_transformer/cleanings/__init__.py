"""Tries the cleaners on values, outside any run."""
