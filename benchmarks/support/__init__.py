"""Starts processes for the benchmarks, and measures them."""
