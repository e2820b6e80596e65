<?xml version="1.0" encoding="UTF-8"?>
<!-- What the hub's stylesheets share, so that a fix made here reaches them all. -->
<xsl:stylesheet version="3.0" expand-text="yes"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/"
    xmlns:hub="https://hub.example.org/functions"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:xs="http://www.w3.org/2001/XMLSchema"
    exclude-result-prefixes="hub xs">

  <xsl:variable name="tables" select="doc('lookup.xml')/lookup/table"/>

  <!-- The hub's terms for some values. A value that the table lacks gives nothing. -->
  <xsl:function name="hub:lookup" as="xs:string*">
    <xsl:param name="table" as="xs:string"/>
    <xsl:param name="values" as="xs:string*"/>
    <xsl:sequence
        select="$tables[@name = $table]/entry[@from = $values ! lower-case(normalize-space())]"/>
  </xsl:function>

  <!-- An element for each distinct value. Blanks give none, so validation can see the gap. -->
  <xsl:function name="hub:field" as="element()*">
    <xsl:param name="name" as="xs:string"/>
    <xsl:param name="values" as="xs:string*"/>
    <xsl:for-each select="distinct-values($values ! normalize-space())[. != '']">
      <xsl:element name="{$name}">{.}</xsl:element>
    </xsl:for-each>
  </xsl:function>

  <!-- "Mills; Weaving" is two values. -->
  <xsl:function name="hub:split" as="xs:string*">
    <xsl:param name="values" as="xs:string*"/>
    <xsl:sequence select="$values ! tokenize(., ';')"/>
  </xsl:function>

  <!-- DPLA wants a rights URI in edm:rights, and any other wording in dcterms:rights. -->
  <xsl:function name="hub:rights" as="element()*">
    <xsl:param name="statements" as="xs:string*"/>
    <xsl:variable name="given" select="$statements ! normalize-space()"/>
    <xsl:variable name="uris" select="$given[matches(., '^https?://')]"/>
    <!-- People copy the address of a statement's web page, which is not its URI. -->
    <xsl:variable name="normalised"
        select="$uris ! replace(., '^https:', 'http:') ! replace(., '/page/', '/vocab/')
                      ! replace(., '\?.*$', '')"/>
    <xsl:sequence select="
        hub:field('edm:rights', ($normalised, hub:lookup('rights', $given))),
        hub:field('dcterms:rights', $given[not(. = $uris)][empty(hub:lookup('rights', .))])"/>
  </xsl:function>

  <!-- The frame of every published record. -->
  <xsl:template name="hub:record">
    <xsl:param name="id" as="xs:string"/>
    <xsl:param name="institution" as="xs:string"/>
    <xsl:param name="fields" as="element()*"/>
    <oai_dc:dc>
      <dcterms:identifier>{$id}</dcterms:identifier>
      <xsl:sequence select="$fields"/>
      <edm:dataProvider>{$institution}</edm:dataProvider>
      <edm:provider>Tamarack Valley Digital Hub</edm:provider>
    </oai_dc:dc>
  </xsl:template>
</xsl:stylesheet>
