<xsl:stylesheet version="3.0" expand-text="yes"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dcterms="http://purl.org/dc/terms/">

  <xsl:template match="/">
    <oai_dc:dc>
      <xsl:apply-templates select="//*[not(*)][normalize-space()]"/>
    </oai_dc:dc>
  </xsl:template>

  <!-- What is named like a Dublin Core element becomes that element. -->
  <xsl:template match="*[lower-case(local-name()) = (
      'title', 'creator', 'subject', 'description', 'publisher', 'contributor', 'date',
      'type', 'format', 'identifier', 'source', 'language', 'relation', 'coverage', 'rights')]">
    <xsl:element name="dcterms:{lower-case(local-name())}">{normalize-space()}</xsl:element>
  </xsl:template>

  <xsl:template match="*"/>
</xsl:stylesheet>
