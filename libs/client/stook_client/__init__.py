"""Calls Stook's services over HTTP, with typed requests and replies. See `client.Client`."""
