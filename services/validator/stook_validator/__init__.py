"""Runs the validator, which checks and filters records before and after the transform."""
