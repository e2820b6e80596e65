"""Keeps each feed's ledger of identifiers, datestamps and tombstones."""
