"""Reads DPLA's fields from a record, and predicts whether DPLA will accept it."""
