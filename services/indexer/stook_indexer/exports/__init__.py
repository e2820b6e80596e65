"""Exports: selected records as XML, or their fields as a table, in a file or in S3."""
