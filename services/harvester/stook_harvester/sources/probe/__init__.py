"""Finds out what an OAI-PMH provider has, before it becomes a source."""
