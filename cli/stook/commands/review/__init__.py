"""Defines the commands that review and export records."""
