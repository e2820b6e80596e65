<?xml version="1.0" encoding="UTF-8"?>
<!-- The university library's simple Dublin Core, which arrives with its OAI header. -->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:hub="https://hub.example.org/functions"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:oai="http://www.openarchives.org/OAI/2.0/">

  <xsl:include href="common.xsl"/>

  <xsl:template match="/oai:record">
    <xsl:variable name="dc" select="oai:metadata/*"/>
    <!-- Call numbers, item pages and thumbnails all come as dc:identifier. -->
    <xsl:variable name="links" select="$dc/dc:identifier[starts-with(., 'http')]"/>
    <xsl:call-template name="hub:record">
      <xsl:with-param name="id"
          select="'library:' || tokenize(oai:header/oai:identifier, ':')[last()]"/>
      <xsl:with-param name="institution" select="'Tamarack Valley University Library'"/>
      <xsl:with-param name="fields" select="
          hub:field('dcterms:title', $dc/dc:title[1]),
          hub:field('dcterms:alternative', tail($dc/dc:title)),
          hub:field('dcterms:creator', $dc/dc:creator),
          hub:field('dcterms:date', $dc/dc:date),
          hub:field('dcterms:description', $dc/dc:description),
          hub:field('dcterms:subject', hub:split($dc/dc:subject)),
          hub:field('dcterms:spatial', $dc/dc:coverage),
          hub:field('dcterms:type', hub:lookup('type', $dc/dc:type)),
          hub:field('dcterms:format', $dc/dc:type),
          hub:field('dcterms:language', hub:lookup('language', $dc/dc:language)),
          hub:field('dcterms:isPartOf', hub:lookup('collection', oai:header/oai:setSpec)),
          hub:rights($dc/dc:rights),
          hub:field('edm:isShownAt', $links[contains(., '/items/')]),
          hub:field('edm:preview', $links[contains(., '/thumbnails/')])"/>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
