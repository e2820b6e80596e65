"""The OAI provider: serves each environment as an OAI-PMH 2.0 feed, from its ledger."""
