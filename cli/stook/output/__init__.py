"""Prints results, progress and help on the terminal."""
