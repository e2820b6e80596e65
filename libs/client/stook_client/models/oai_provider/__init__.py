"""Defines the OAI provider's requests and replies."""
