"""Connects the services to their back ends, and commands to the services."""
