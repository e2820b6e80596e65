<?xml version="1.0" encoding="UTF-8"?>
<!-- The baseline's second start of Saxon, which reads a file of outputs and writes it again. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:mode on-no-match="shallow-copy"/>
</xsl:stylesheet>
