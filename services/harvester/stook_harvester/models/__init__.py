"""Defines the values that the harvester's datastore holds as JSON."""
