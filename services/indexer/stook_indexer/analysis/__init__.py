"""Learning a collection from its fields."""
