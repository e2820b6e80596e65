"""Runs the OAI provider, which serves each environment as an OAI-PMH 2.0 feed from a ledger."""
