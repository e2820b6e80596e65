"""Safe XML, XSLT, Schematron and the bundles that carry them."""
