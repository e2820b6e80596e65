"""Defines the harvester's requests and replies."""
