"""Runs XSLT, XPath and XQuery on Saxon, inside a sandbox."""
