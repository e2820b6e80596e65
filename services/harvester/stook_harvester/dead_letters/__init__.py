"""Keeps the events that a service gave up on, to be sent again once the cause is corrected."""
