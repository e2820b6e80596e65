"""Cleans metadata values: dates, types, languages, rights and stray markup. It never guesses."""
