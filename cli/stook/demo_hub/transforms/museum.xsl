<?xml version="1.0" encoding="UTF-8"?>
<!--
  The museum's spreadsheet. A row arrives as <record>, with an element for each cell that is not
  empty: the column "Object Type" becomes <Object_Type>.
-->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:hub="https://hub.example.org/functions"
    xmlns:xs="http://www.w3.org/2001/XMLSchema">

  <xsl:include href="common.xsl"/>

  <xsl:template match="/record">
    <xsl:call-template name="hub:record">
      <xsl:with-param name="id" select="'museum:' || Accession"/>
      <xsl:with-param name="institution" select="'Millrace Museum of Work'"/>
      <xsl:with-param name="fields" select="
          hub:field('dcterms:title', Title),
          hub:field('dcterms:creator', Maker),
          hub:field('dcterms:date', Date ! hub:edtf(.)),
          hub:field('dcterms:subject', hub:split(Subjects)),
          hub:field('dcterms:spatial', Place),
          hub:field('dcterms:type', hub:lookup('type', Object_Type)),
          hub:field('dcterms:format', Object_Type),
          hub:rights(Rights),
          hub:field('edm:isShownAt', Link),
          hub:field('edm:preview', Thumbnail)"/>
    </xsl:call-template>
  </xsl:template>

  <!-- The Extended Date/Time Format writes "circa 1900" as "1900~". -->
  <xsl:function name="hub:edtf" as="xs:string">
    <xsl:param name="date" as="xs:string"/>
    <xsl:sequence select="replace($date, '^(circa|ca\.) *(\d{4})$', '$2~', 'i')"/>
  </xsl:function>
</xsl:stylesheet>
