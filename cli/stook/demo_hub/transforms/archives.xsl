<?xml version="1.0" encoding="UTF-8"?>
<!-- The city archives' MODS. -->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:hub="https://hub.example.org/functions"
    xmlns:xlink="http://www.w3.org/1999/xlink"
    xpath-default-namespace="http://www.loc.gov/mods/v3">

  <xsl:include href="common.xsl"/>

  <xsl:template match="/mods">
    <xsl:call-template name="hub:record">
      <xsl:with-param name="id" select="'archives:' || identifier[@type = 'local']"/>
      <xsl:with-param name="institution" select="'Heron Falls City Archives'"/>
      <!-- No path starts with //, which would take a related item's title for the record's own. -->
      <xsl:with-param name="fields" select="
          hub:field('dcterms:title', titleInfo ! string-join((title, subTitle), ': ')),
          hub:field('dcterms:creator', name ! string-join(namePart, '. ')),
          hub:field('dcterms:date', originInfo ! string-join(dateCreated, '/')),
          hub:field('dcterms:description', abstract),
          hub:field('dcterms:subject', subject/topic),
          hub:field('dcterms:spatial', subject/geographic),
          hub:field('dcterms:type', hub:lookup('type', typeOfResource)),
          hub:field('dcterms:format', genre),
          hub:field('dcterms:language', hub:lookup('language', language/languageTerm)),
          hub:field('dcterms:isPartOf', relatedItem[@type = 'host']/titleInfo/title),
          hub:rights(accessCondition ! (., @xlink:href)),
          hub:field('edm:isShownAt', location/url[@access = 'object in context']),
          hub:field('edm:preview', location/url[@access = 'preview'])"/>
    </xsl:call-template>
  </xsl:template>
</xsl:stylesheet>
