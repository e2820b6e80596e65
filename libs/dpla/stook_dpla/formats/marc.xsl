<?xml version="1.0" encoding="UTF-8"?>
<!--
  MARCXML to Dublin Core, after the Library of Congress's crosswalk for unqualified Dublin Core.
  Beyond it: a main entry is the creator, RDA's 264 is read like 260, and 300 is a format.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:template match="/record">
    <dc>
      <xsl:apply-templates select="leader | controlfield[@tag = 008] | datafield"/>
    </dc>
  </xsl:template>

  <xsl:template match="datafield"/>

  <xsl:template match="leader">
    <xsl:variable name="kind" select="substring(., 7, 1)"/>
    <xsl:variable name="level" select="substring(., 8, 1)"/>
    <type>
      <xsl:choose>
        <xsl:when test="not($level)"/>
        <xsl:when test="contains('acdt', $kind)">Text</xsl:when>
        <xsl:when test="contains('efgk', $kind)">Image</xsl:when>
        <xsl:when test="contains('ij', $kind)">Sound</xsl:when>
      </xsl:choose>
    </type>
    <xsl:if test="$kind = 'p' or $level = 'c'">
      <type>Collection</type>
    </xsl:if>
  </xsl:template>

  <xsl:template match="controlfield">
    <xsl:variable name="year" select="substring(., 8, 4)"/>
    <!-- A year such as "19uu" is a code, not a date. -->
    <xsl:if test="$year > 0">
      <date><xsl:value-of select="$year"/></date>
    </xsl:if>
    <language><xsl:value-of select="translate(substring(., 36, 3), '|#', '')"/></language>
  </xsl:template>

  <xsl:template match="datafield[@tag = 245 or @tag = 246]">
    <title>
      <xsl:call-template name="subfields">
        <xsl:with-param name="codes" select="'abfgknps'"/>
      </xsl:call-template>
    </title>
  </xsl:template>

  <xsl:template match="datafield[@tag = 100 or @tag = 110 or @tag = 111]">
    <creator><xsl:call-template name="name"/></creator>
  </xsl:template>

  <xsl:template match="datafield[@tag = 700 or @tag = 710 or @tag = 711 or @tag = 720]">
    <contributor><xsl:call-template name="name"/></contributor>
  </xsl:template>

  <xsl:template match="datafield[@tag = 050 or @tag = 060 or @tag = 080 or @tag = 082]">
    <subject>
      <xsl:call-template name="subfields">
        <xsl:with-param name="codes" select="'ab'"/>
      </xsl:call-template>
    </subject>
  </xsl:template>

  <xsl:template match="datafield[@tag = 600 or @tag = 610 or @tag = 611 or @tag = 630
      or @tag = 650]">
    <subject>
      <xsl:call-template name="heading"/>
    </subject>
  </xsl:template>

  <xsl:template match="datafield[@tag = 653]">
    <xsl:for-each select="subfield[@code = 'a']">
      <subject><xsl:value-of select="."/></subject>
    </xsl:for-each>
  </xsl:template>

  <!-- Every note, unless a template for its own tag says otherwise. -->
  <xsl:template match="datafield[starts-with(@tag, '5')]" priority="0.25">
    <description><xsl:call-template name="subfields"/></description>
  </xsl:template>

  <!-- In these notes a first indicator of 0 means private: donors, prices, staff actions. -->
  <xsl:template match="datafield[@tag = 541 or @tag = 542 or @tag = 561 or @tag = 583]
      [@ind1 = '0']"/>

  <xsl:template match="datafield[@tag = 260 or @tag = 264]">
    <!-- The other kinds of 264 name a producer, distributor or printer. -->
    <xsl:if test="subfield[@code = 'b'] and (@tag = 260 or @ind2 = '1')">
      <publisher>
        <xsl:call-template name="subfields">
          <xsl:with-param name="codes" select="'ab'"/>
        </xsl:call-template>
      </publisher>
    </xsl:if>
    <xsl:for-each select="subfield[@code = 'c' or @code = 'g']">
      <date>
        <xsl:call-template name="trim">
          <xsl:with-param name="text" select="normalize-space()"/>
          <xsl:with-param name="marks" select="'.,;'"/>
        </xsl:call-template>
      </date>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="datafield[@tag = 655]">
    <type><xsl:call-template name="heading"/></type>
  </xsl:template>

  <xsl:template match="datafield[@tag = 300 or @tag = 340]">
    <format><xsl:call-template name="subfields"/></format>
  </xsl:template>

  <xsl:template match="datafield[@tag = 020 or @tag = 022 or @tag = 024]">
    <identifier>
      <xsl:call-template name="subfields">
        <xsl:with-param name="codes" select="'a'"/>
      </xsl:call-template>
    </identifier>
  </xsl:template>

  <xsl:template match="datafield[@tag = 856]">
    <format><xsl:value-of select="subfield[@code = 'q']"/></format>
    <xsl:for-each select="subfield[@code = 'u']">
      <identifier><xsl:value-of select="."/></identifier>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="datafield[@tag = 534 or @tag = 786]" priority="1">
    <source>
      <xsl:call-template name="subfields">
        <xsl:with-param name="codes" select="'ot'"/>
      </xsl:call-template>
    </source>
  </xsl:template>

  <xsl:template match="datafield[@tag = 041]">
    <xsl:for-each select="subfield[contains('abdefghj', @code)]">
      <language><xsl:value-of select="."/></language>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="datafield[@tag = 546]">
    <language><xsl:call-template name="subfields"/></language>
  </xsl:template>

  <xsl:template match="datafield[@tag = 530]">
    <relation><xsl:call-template name="subfields"/></relation>
  </xsl:template>

  <xsl:template match="datafield[@tag >= 760 and @tag &lt;= 787]">
    <relation>
      <xsl:call-template name="subfields">
        <xsl:with-param name="codes" select="'ot'"/>
      </xsl:call-template>
    </relation>
  </xsl:template>

  <xsl:template match="datafield[@tag = 651 or @tag = 751]">
    <coverage><xsl:call-template name="heading"/></coverage>
  </xsl:template>

  <xsl:template match="datafield[@tag = 662 or @tag = 752]">
    <coverage>
      <xsl:call-template name="subfields">
        <xsl:with-param name="codes" select="'abcdfgh'"/>
        <xsl:with-param name="subdivisions" select="'abcdfgh'"/>
      </xsl:call-template>
    </coverage>
  </xsl:template>

  <xsl:template match="datafield[@tag = 506 or @tag = 540]">
    <rights>
      <xsl:call-template name="subfields">
        <xsl:with-param name="codes" select="'abcdef'"/>
      </xsl:call-template>
    </rights>
    <xsl:for-each select="subfield[@code = 'u']">
      <rights><xsl:value-of select="."/></rights>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="name">
    <xsl:call-template name="subfields">
      <xsl:with-param name="codes" select="'abcdnq'"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template name="heading">
    <xsl:call-template name="subfields">
      <xsl:with-param name="codes" select="'abcdfklnpqtvxyz'"/>
      <xsl:with-param name="subdivisions" select="'vxyz'"/>
    </xsl:call-template>
  </xsl:template>

  <!-- Chosen subfields as one line. The default is all but the numbered, control subfields. -->
  <xsl:template name="subfields">
    <xsl:param name="codes" select="'abcdefghijklmnopqrstuvwxyz'"/>
    <xsl:param name="subdivisions" select="''"/>
    <xsl:variable name="line">
      <xsl:for-each select="subfield[contains($codes, @code)][normalize-space()]">
        <xsl:choose>
          <xsl:when test="position() = 1"/>
          <xsl:when test="contains($subdivisions, @code)">--</xsl:when>
          <xsl:otherwise><xsl:text> </xsl:text></xsl:otherwise>
        </xsl:choose>
        <xsl:value-of select="normalize-space()"/>
      </xsl:for-each>
    </xsl:variable>
    <xsl:call-template name="trim">
      <xsl:with-param name="text" select="string($line)"/>
    </xsl:call-template>
  </xsl:template>

  <!-- Drops the mark that led to a subfield we left out. A full stop may end an abbreviation. -->
  <xsl:template name="trim">
    <xsl:param name="text"/>
    <xsl:param name="marks" select="',:;='"/>
    <xsl:variable name="length" select="string-length($text)"/>
    <xsl:variable name="dangling" select="contains($marks, substring($text, $length))
        or substring($text, $length - 1) = ' /'"/>
    <xsl:value-of select="substring($text, 1, $length - number($dangling))"/>
  </xsl:template>
</xsl:stylesheet>
