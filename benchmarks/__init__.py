"""Timings of Stook on real rules."""
