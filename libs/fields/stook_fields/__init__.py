"""Records as fields and words, and queries about them."""
