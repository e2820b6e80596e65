"""Harvests derived sources, which merge, copy or sample other sources."""
