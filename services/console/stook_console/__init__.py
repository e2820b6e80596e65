"""Keeps users and tokens, and serves the web pages, as a client of the other five services."""
