"""Defines the indexer's requests and replies."""
