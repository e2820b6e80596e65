<?xml version="1.0" encoding="UTF-8"?>
<!--
  EAD 2002 and EAD3 to Dublin Core. The record describes the collection as a whole, so components
  are left out, and so is everything marked audience="internal".
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xlink="http://www.w3.org/1999/xlink">

  <xsl:template match="/ead">
    <dc>
      <xsl:apply-templates select="archdesc"/>
      <xsl:apply-templates select="eadheader/eadid | control/recordid"/>
      <xsl:if test="not(archdesc/did/unittitle[normalize-space()])">
        <xsl:apply-templates select="*/filedesc/titlestmt/titleproper[1]"/>
      </xsl:if>
    </dc>
  </xsl:template>

  <xsl:template match="*"/>
  <xsl:template match="*[@audience = 'internal']" priority="1"/>

  <xsl:template match="archdesc">
    <type>Collection</type>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="did | descgrp | controlaccess | daogrp | daoset | physdescset">
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="unittitle | titleproper">
    <!-- EAD 2002 lets the dates stand inside the title. -->
    <xsl:variable name="words">
      <xsl:apply-templates select="node()[not(self::unitdate or self::num)]" mode="text"/>
    </xsl:variable>
    <xsl:variable name="title" select="normalize-space($words)"/>
    <xsl:variable name="length" select="string-length($title)"/>
    <title>
      <xsl:value-of select="substring($title, 1, $length - (substring($title, $length) = ','))"/>
    </title>
    <xsl:apply-templates select="unitdate"/>
  </xsl:template>

  <xsl:template match="origination[not(*)] | origination/*">
    <creator><xsl:apply-templates select="." mode="text"/></creator>
  </xsl:template>

  <xsl:template match="origination[*]">
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="controlaccess/*[self::subject or self::persname or self::famname
      or self::corpname or self::name or self::occupation or self::function or self::title]">
    <subject><xsl:apply-templates select="." mode="text"/></subject>
  </xsl:template>

  <xsl:template match="abstract | scopecontent">
    <description><xsl:apply-templates select="." mode="text"/></description>
  </xsl:template>

  <xsl:template match="repository">
    <publisher><xsl:apply-templates select="." mode="text"/></publisher>
  </xsl:template>

  <xsl:template match="unitdate">
    <date>
      <xsl:value-of select="."/>
      <xsl:if test="not(normalize-space())"><xsl:value-of select="@normal"/></xsl:if>
    </date>
  </xsl:template>

  <xsl:template match="unitdatestructured | dateset">
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="datesingle">
    <date><xsl:value-of select="."/></date>
  </xsl:template>

  <xsl:template match="daterange[normalize-space()]">
    <date>
      <xsl:value-of select="concat(normalize-space(fromdate), '/', normalize-space(todate))"/>
    </date>
  </xsl:template>

  <xsl:template match="genreform">
    <type><xsl:apply-templates select="." mode="text"/></type>
  </xsl:template>

  <xsl:template match="physdesc[extent]">
    <xsl:apply-templates select="extent | genreform"/>
  </xsl:template>

  <xsl:template match="physdesc | extent">
    <format><xsl:apply-templates select="." mode="text"/></format>
  </xsl:template>

  <xsl:template match="physdescstructured">
    <format><xsl:value-of select="concat(quantity, ' ', unittype)"/></format>
  </xsl:template>

  <xsl:template match="unitid | eadid | recordid">
    <identifier><xsl:value-of select="."/></identifier>
    <identifier><xsl:value-of select="@url | @instanceurl"/></identifier>
  </xsl:template>

  <xsl:template match="originalsloc">
    <source><xsl:apply-templates select="." mode="text"/></source>
  </xsl:template>

  <xsl:template match="langmaterial[.//language] | languageset">
    <xsl:apply-templates select="language | languageset"/>
  </xsl:template>

  <xsl:template match="language[@langcode]">
    <language><xsl:value-of select="@langcode"/></language>
  </xsl:template>

  <xsl:template match="langmaterial | language">
    <language><xsl:apply-templates select="." mode="text"/></language>
  </xsl:template>

  <xsl:template match="relatedmaterial | separatedmaterial">
    <relation><xsl:apply-templates select="." mode="text"/></relation>
  </xsl:template>

  <xsl:template match="dao | daoloc">
    <relation><xsl:value-of select="@href | @xlink:href"/></relation>
  </xsl:template>

  <xsl:template match="geogname">
    <coverage><xsl:apply-templates select="." mode="text"/></coverage>
  </xsl:template>

  <xsl:template match="accessrestrict | userestrict">
    <rights><xsl:apply-templates select="." mode="text"/></rights>
  </xsl:template>

  <!-- Mixed content as one line of text. -->

  <xsl:template match="head | address | *[@audience = 'internal']" mode="text" priority="1"/>

  <xsl:template match="p | item | lb | entry | event | label | subarea" mode="text">
    <xsl:text> </xsl:text>
    <xsl:apply-templates mode="text"/>
    <xsl:text> </xsl:text>
  </xsl:template>

  <!-- EAD3 splits names and headings into parts. -->
  <xsl:template match="*[part]" mode="text">
    <xsl:for-each select="part[normalize-space()][not(@audience = 'internal')]">
      <xsl:choose>
        <xsl:when test="position() = 1"/>
        <xsl:when test="parent::subject or parent::geogname or parent::genreform">--</xsl:when>
        <xsl:otherwise>, </xsl:otherwise>
      </xsl:choose>
      <xsl:value-of select="normalize-space()"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
