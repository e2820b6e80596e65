"""The indexer: writes generations, moves environments, and searches."""
