"""Compares a feed's records with DPLA's copies of them."""
