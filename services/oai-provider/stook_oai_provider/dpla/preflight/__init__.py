"""Predicts which records DPLA will reject or warn about."""
