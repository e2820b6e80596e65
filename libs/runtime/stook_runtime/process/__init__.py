"""Runs a service's process: workers, background threads, retries, logs and metrics."""
