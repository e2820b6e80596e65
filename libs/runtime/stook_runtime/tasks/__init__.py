"""Runs a service's long tasks in the background, and stores their uploads and output files.

Everything is in the service's database, so any replica can serve a task and a restart loses
nothing. A task that was interrupted starts again from its beginning.
"""
