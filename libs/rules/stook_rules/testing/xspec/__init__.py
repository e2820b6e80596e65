"""XSpec files for XSLT and Schematron."""
