"""Defines the commands that check files and try or test rules."""
