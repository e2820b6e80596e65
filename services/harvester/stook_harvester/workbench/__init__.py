"""Tries stored records on rules that need not be saved, and publishes nothing."""
