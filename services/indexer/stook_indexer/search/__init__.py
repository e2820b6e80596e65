"""Answers questions about indexed records: searches, field statistics and XQuery."""
