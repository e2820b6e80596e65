"""Defines the commands that serve, check and back up Stook, and manage access."""
