"""Defines the services' requests and replies. Each route declares these same classes."""
