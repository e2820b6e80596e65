"""Predicts what DPLA will make of a feed's records, and compares its copies with them."""
