"""Promotes, rolls back and withdraws sources in `dev` and `prod`."""
