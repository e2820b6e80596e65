"""Carries batches from topic to topic, and stores each stage's results."""
