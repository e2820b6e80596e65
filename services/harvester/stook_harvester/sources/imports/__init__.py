"""Turns another aggregator's settings into the hub's files."""
