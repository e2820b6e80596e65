"""Times Stook on real rules."""
