"""Defines the commands that start, stop and show runs."""
