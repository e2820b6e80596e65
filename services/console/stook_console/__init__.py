"""The console: issues and revokes API tokens."""
