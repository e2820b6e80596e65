"""Implements `deploy/stack`. It needs only Linux and Python's standard library."""
