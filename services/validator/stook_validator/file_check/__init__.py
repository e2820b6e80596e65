"""Checks files that are sent with their rules, outside any run."""
