"""Runs the indexer, which writes generations, moves environments, and answers searches."""
