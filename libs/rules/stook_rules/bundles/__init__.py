"""Collects rule files, with all that they include, into bundles."""
