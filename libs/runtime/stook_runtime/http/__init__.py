"""Serves a service over HTTP: authentication, paging, errors and health checks."""
