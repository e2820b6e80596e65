<?xml version="1.0" encoding="UTF-8"?>
<!-- MODS 3 to Dublin Core, after the Library of Congress's mapping of 2012. -->
<xsl:stylesheet version="1.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xlink="http://www.w3.org/1999/xlink">

  <xsl:variable name="upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>
  <!-- Translating with this also drops the full stop and comma that cataloguers add to a term. -->
  <xsl:variable name="upper-and-stops" select="concat($upper, '.,')"/>
  <xsl:variable name="lower" select="'abcdefghijklmnopqrstuvwxyz'"/>

  <xsl:template match="/mods">
    <dc>
      <!-- Harvesters show the first title, so the title proper goes before its variants. -->
      <xsl:apply-templates select="titleInfo[not(@type)]"/>
      <xsl:apply-templates select="*[not(self::titleInfo[not(@type)])]"/>
    </dc>
  </xsl:template>

  <xsl:template match="originInfo | physicalDescription | language | location">
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="*"/>

  <xsl:template match="titleInfo">
    <title><xsl:apply-templates select="." mode="text"/></title>
  </xsl:template>

  <!-- MODS has one element for all names. The role tells a creator from a contributor. -->
  <xsl:template match="name">
    <xsl:variable name="creator-roles" select="role/roleTerm[contains(
        '|creator|cre|author|aut|',
        concat('|', translate(normalize-space(), $upper-and-stops, $lower), '|'))]"/>
    <xsl:choose>
      <xsl:when test="$creator-roles or @usage = 'primary'">
        <creator><xsl:apply-templates select="." mode="text"/></creator>
      </xsl:when>
      <xsl:otherwise>
        <contributor><xsl:apply-templates select="." mode="text"/></contributor>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="subject">
    <xsl:variable name="terms" select="topic | name | occupation | titleInfo"/>
    <!-- A heading stays whole, since a subdivision such as "History" says little alone. -->
    <xsl:if test="$terms[normalize-space()]">
      <subject>
        <xsl:call-template name="join">
          <xsl:with-param name="parts" select="$terms | geographic | temporal | genre"/>
          <xsl:with-param name="separator" select="'--'"/>
        </xsl:call-template>
      </subject>
    </xsl:if>
    <xsl:for-each select="geographic | hierarchicalGeographic | cartographics/*">
      <coverage><xsl:apply-templates select="." mode="text"/></coverage>
    </xsl:for-each>
    <xsl:for-each select="temporal">
      <coverage><xsl:call-template name="date"/></coverage>
    </xsl:for-each>
    <xsl:apply-templates select="genre"/>
  </xsl:template>

  <xsl:template match="classification">
    <subject><xsl:value-of select="."/></subject>
  </xsl:template>

  <xsl:template match="abstract | note | tableOfContents">
    <description><xsl:value-of select="."/></description>
  </xsl:template>

  <xsl:template match="publisher">
    <publisher><xsl:value-of select="."/></publisher>
  </xsl:template>

  <xsl:template match="dateIssued | dateCreated | dateCaptured | dateOther | copyrightDate">
    <date><xsl:call-template name="date"/></date>
  </xsl:template>

  <xsl:template match="typeOfResource">
    <xsl:variable name="type" select="translate(normalize-space(), $upper, $lower)"/>
    <xsl:if test="@collection = 'yes'">
      <type>Collection</type>
    </xsl:if>
    <type>
      <xsl:choose>
        <xsl:when test="$type = 'text' or $type = 'notated music'">Text</xsl:when>
        <xsl:when test="$type = 'cartographic'">Image</xsl:when>
        <xsl:when test="$type = 'still image'">StillImage</xsl:when>
        <xsl:when test="$type = 'moving image'">MovingImage</xsl:when>
        <xsl:when test="starts-with($type, 'sound recording')">Sound</xsl:when>
        <xsl:when test="$type = 'three dimensional object'">PhysicalObject</xsl:when>
        <xsl:when test="$type = 'software, multimedia'">Software</xsl:when>
        <xsl:otherwise><xsl:value-of select="."/></xsl:otherwise>
      </xsl:choose>
    </type>
  </xsl:template>

  <xsl:template match="genre">
    <type><xsl:value-of select="."/></type>
  </xsl:template>

  <xsl:template match="form | extent | internetMediaType">
    <format><xsl:value-of select="concat(., ' ', @unit)"/></format>
  </xsl:template>

  <xsl:template match="identifier[not(@invalid = 'yes')] | url">
    <identifier><xsl:value-of select="."/></identifier>
  </xsl:template>

  <xsl:template match="languageTerm">
    <language><xsl:value-of select="."/></language>
  </xsl:template>

  <xsl:template match="relatedItem[@type = 'original']">
    <source><xsl:apply-templates select="." mode="text"/></source>
  </xsl:template>

  <xsl:template match="relatedItem">
    <relation><xsl:apply-templates select="." mode="text"/></relation>
  </xsl:template>

  <xsl:template match="accessCondition">
    <rights><xsl:value-of select="."/></rights>
    <rights><xsl:value-of select="@xlink:href"/></rights>
  </xsl:template>

  <!-- Elements with parts, each as one line of text. -->

  <xsl:template match="titleInfo" mode="text">
    <xsl:variable name="article" select="normalize-space(nonSort)"/>
    <xsl:variable name="elisions">'’-</xsl:variable>
    <xsl:value-of select="$article"/>
    <!-- "The river", but "L'eau" and "al-Nahr". -->
    <xsl:if test="not(contains($elisions, substring($article, string-length($article))))">
      <xsl:text> </xsl:text>
    </xsl:if>
    <xsl:call-template name="join">
      <xsl:with-param name="parts" select="title | subTitle"/>
      <xsl:with-param name="separator" select="': '"/>
    </xsl:call-template>
    <xsl:for-each select="(partNumber | partName)[normalize-space()]">
      <xsl:value-of select="concat('. ', normalize-space())"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="name[namePart[normalize-space()]]" mode="text">
    <xsl:for-each select="namePart[normalize-space()]">
      <!-- Family name first and dates last, however the record orders them. -->
      <xsl:sort select="number(@type = 'date') - number(@type = 'family')" data-type="number"/>
      <xsl:if test="position() > 1">, </xsl:if>
      <xsl:value-of select="normalize-space()"/>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="name" mode="text">
    <xsl:value-of select="displayForm"/>
  </xsl:template>

  <xsl:template match="hierarchicalGeographic" mode="text">
    <xsl:call-template name="join">
      <xsl:with-param name="parts" select="*"/>
      <xsl:with-param name="separator" select="'--'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="relatedItem" mode="text">
    <xsl:call-template name="join">
      <xsl:with-param name="parts" select="titleInfo[1] | identifier | location/url | @xlink:href"/>
      <xsl:with-param name="separator" select="'--'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="* | @*" mode="text">
    <xsl:value-of select="normalize-space()"/>
  </xsl:template>

  <!-- A start and the end that follows it make one range, which the start writes. -->
  <xsl:template name="date">
    <xsl:variable name="before" select="preceding-sibling::*[name() = name(current())][1]"/>
    <xsl:variable name="after" select="following-sibling::*[name() = name(current())][1]"/>
    <xsl:if test="not(@point = 'end' and $before/@point = 'start')">
      <xsl:call-template name="join">
        <xsl:with-param name="parts"
            select=". | $after[@point = 'end' and current()/@point = 'start']"/>
        <xsl:with-param name="separator" select="'/'"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="join">
    <xsl:param name="parts"/>
    <xsl:param name="separator"/>
    <xsl:for-each select="$parts[normalize-space()]">
      <xsl:if test="position() > 1"><xsl:value-of select="$separator"/></xsl:if>
      <xsl:apply-templates select="." mode="text"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
