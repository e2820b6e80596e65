"""Runs crosswalks: TOML files that say where each of DPLA's fields comes from."""
