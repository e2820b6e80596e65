"""An XPath or XQuery over every stored record."""
