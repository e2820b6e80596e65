"""Runs an XPath or XQuery over every indexed record."""
