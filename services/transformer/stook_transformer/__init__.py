"""Runs the transformer service, which transforms records and gives them published ids."""
