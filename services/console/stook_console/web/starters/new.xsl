<xsl:stylesheet version="3.0" expand-text="yes"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/">

  <!-- The contributing institution of a record that names none. -->
  <xsl:param name="organization"><xsl:text expand-text="no">ORGANIZATION</xsl:text></xsl:param>

  <xsl:template match="/">
    <xsl:variable name="values" select="//*[not(*)][normalize-space()]"/>
    <xsl:variable name="addresses" select="$values[matches(normalize-space(), '^https?://\S+$')]"/>
    <xsl:variable name="pictures" select="(
        $addresses[matches(local-name() || @access, 'preview|thumb', 'i')],
        $addresses[matches(normalize-space(), '\.(jpe?g|png|gif)$', 'i')])"/>
    <xsl:variable name="pages" select="$addresses except $pictures"/>
    <xsl:variable name="link" select="(
        $pages[matches(local-name(), 'isShownAt|link|url', 'i')],
        reverse($pages[matches(local-name(), 'identifier', 'i')]))[1]"/>
    <xsl:variable name="institution" select="
        normalize-space(($values[local-name() = 'dataProvider'], $organization)[1])"/>
    <oai_dc:dc>
      <xsl:apply-templates select="$values"/>
      <xsl:if test="$link"><edm:isShownAt>{normalize-space($link)}</edm:isShownAt></xsl:if>
      <xsl:if test="$pictures"><edm:preview>{normalize-space($pictures[1])}</edm:preview></xsl:if>
      <xsl:if test="$institution"><edm:dataProvider>{$institution}</edm:dataProvider></xsl:if>
    </oai_dc:dc>
  </xsl:template>

  <!-- What is named like a Dublin Core element becomes that element. -->
  <xsl:template match="*[lower-case(local-name()) = (
      'title', 'creator', 'subject', 'description', 'publisher', 'contributor', 'date',
      'type', 'format', 'identifier', 'source', 'language', 'relation', 'coverage', 'rights')]">
    <xsl:element name="dcterms:{lower-case(local-name())}">{normalize-space()}</xsl:element>
  </xsl:template>

  <!-- These stay as they are, such as the output of a crosswalk that comes first. -->
  <xsl:template match="dcterms:* | edm:rights | *:intermediateProvider" priority="1">
    <xsl:copy-of select="."/>
  </xsl:template>

  <xsl:template match="*"/>
</xsl:stylesheet>
