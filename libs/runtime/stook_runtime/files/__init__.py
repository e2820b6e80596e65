"""Reads and writes files outside Stook's datastores: S3 objects and spreadsheets."""
