"""Builds a generation from a run's batches, and drops old generations."""
