"""Stored records through rules that need not be saved, with nothing published."""
