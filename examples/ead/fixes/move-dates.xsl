<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xpath-default-namespace="urn:isbn:1-931666-22-9">
  <xsl:mode on-no-match="shallow-copy"/>

  <xsl:template match="unittitle[unitdate]">
    <xsl:copy>
      <xsl:apply-templates select="@*, node() except unitdate"/>
    </xsl:copy>
    <xsl:copy-of select="unitdate"/>
  </xsl:template>
</xsl:stylesheet>
