"""Exports selected records as XML, or their fields as a table, to a file or to S3."""
