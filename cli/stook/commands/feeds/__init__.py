"""Defines the commands that publish records and inspect feeds."""
