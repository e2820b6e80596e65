"""Records as fields and words."""
