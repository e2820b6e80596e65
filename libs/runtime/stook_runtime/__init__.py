"""Provides what every service needs: settings, a bus, a database, workers and an HTTP app."""
