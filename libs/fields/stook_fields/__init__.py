"""Turns records into fields and words, and parses queries about them."""
