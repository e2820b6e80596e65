"""Applies a hub's stylesheets to records."""
