"""Defines a client for each service, with a method for each route that Stook itself calls."""
