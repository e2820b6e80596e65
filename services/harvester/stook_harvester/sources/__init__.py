"""Shows, adds, renames and deletes the hub's sources."""
