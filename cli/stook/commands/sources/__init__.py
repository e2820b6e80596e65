"""Defines the commands that make a hub and manage its sources."""
