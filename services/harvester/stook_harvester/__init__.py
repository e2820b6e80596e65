"""Runs the harvester, which reads the hub's files, harvests, and starts and tracks runs."""
