"""Answers OAI-PMH requests."""
