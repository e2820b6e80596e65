"""Makes and restores each service's part of a backup, and the archive that holds the parts.

A part is a zip file. It has the service's tables as a SQLite file at their Alembic revision, which
a later version migrates before it copies the rows, and whatever else the service adds.
"""
