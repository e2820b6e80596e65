<?xml version="1.0" encoding="UTF-8"?>
<!-- The functions that the compiler adds to each test's stylesheet. -->
<xsl:stylesheet version="3.0"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:stook="urn:stook:test"
    xmlns:x="http://www.jenitennison.com/xslt/xspec">

  <!-- Nodes as the children of a document, where they can be. Anything else stays as it is. -->
  <xsl:function name="stook:wrapped">
    <xsl:param name="items"/>
    <xsl:choose>
      <xsl:when test="exists($items) and stook:are-children($items)">
        <xsl:document><xsl:sequence select="$items"/></xsl:document>
      </xsl:when>
      <xsl:otherwise><xsl:sequence select="$items"/></xsl:otherwise>
    </xsl:choose>
  </xsl:function>

  <xsl:function name="stook:are-children">
    <xsl:param name="items"/>
    <xsl:sequence select="$items instance of node()*
        and empty($items[. instance of attribute() or . instance of namespace-node()])"/>
  </xsl:function>

  <!-- Without this, a mistyped select would pass every test that says not(…). -->
  <xsl:function name="stook:context">
    <xsl:param name="items"/>
    <xsl:sequence select="if (exists($items)) then $items
        else error((), 'The context is empty. Check the select of x:context.')"/>
  </xsl:function>

  <!-- The verdict on an x:expect that has only a test. An empty map is a pass. -->
  <xsl:function name="stook:holds">
    <xsl:param name="answer"/>
    <xsl:param name="result"/>
    <xsl:sequence select="
        if (not($answer instance of Q{http://www.w3.org/2001/XMLSchema}boolean))
        then error((), 'The test gives neither true nor false, and x:expect has nothing to '
            || 'compare it with. Put the test in exists(), or add what is expected.')
        else if ($answer) then map {} else map {'actual': stook:shown($result)}"/>
  </xsl:function>

  <xsl:function name="stook:comparable">
    <xsl:param name="answer"/>
    <xsl:sequence select="
        if ($answer instance of Q{http://www.w3.org/2001/XMLSchema}boolean)
        then error((), 'The test gives true or false, so x:expect cannot also have content, '
            || 'select, href or as.')
        else $answer"/>
  </xsl:function>

  <!-- The verdict on any other. -->
  <xsl:function name="stook:compare">
    <xsl:param name="expected"/>
    <xsl:param name="actual"/>
    <xsl:sequence select="if (stook:match($expected, $actual)) then map {}
        else map {'expected': stook:shown($expected), 'actual': stook:shown($actual)}"/>
  </xsl:function>

  <xsl:function name="stook:match">
    <xsl:param name="expected"/>
    <xsl:param name="actual"/>
    <xsl:sequence select="
        if (count($expected) eq count($actual)) then stook:match-each($expected, $actual)
        else if (exists($expected) and exists($actual) and stook:are-children(($expected, $actual)))
        then (: A document joins texts that are neighbours. :)
          stook:match-each(stook:wrapped($expected)/node(), stook:wrapped($actual)/node())
        else false()"/>
  </xsl:function>

  <xsl:function name="stook:match-each">
    <xsl:param name="expected"/>
    <xsl:param name="actual"/>
    <xsl:sequence select="count($expected) eq count($actual)
        and not(for-each-pair($expected, $actual, stook:match-item#2) = false())"/>
  </xsl:function>

  <!-- Three dots stand for any one node, for any value, or for all of an element's content. -->
  <xsl:function name="stook:match-item">
    <xsl:param name="e"/>
    <xsl:param name="a"/>
    <xsl:sequence select="
        if (not($e instance of node() and $a instance of node())) then deep-equal($e, $a)
        else if ($e instance of text() and $e eq '...') then true()
        else if (stook:kind($e) ne stook:kind($a) or not(deep-equal(node-name($e), node-name($a))))
        then false()
        else if ($e instance of document-node()) then stook:match-each($e/node(), $a/node())
        else if ($e instance of element()) then
          stook:match-attributes($e, $a)
          and (count($e/node()) eq 1 and $e/text() = '...'
               or stook:match-each($e/node(), $a/node()))
        else string($e) = (string($a), '...')"/>
  </xsl:function>

  <xsl:function name="stook:match-attributes">
    <xsl:param name="e"/>
    <xsl:param name="a"/>
    <xsl:variable name="others" select="$e/@x:attrs[. eq '...']"/>
    <xsl:sequence select="($others or count($e/@*) eq count($a/@*)) and (
        every $each in $e/@* except $others
        satisfies $a/@*[node-name() eq node-name($each)][$each = (string(), '...')])"/>
  </xsl:function>

  <xsl:function name="stook:kind">
    <xsl:param name="node"/>
    <xsl:sequence select="index-of($node ! (
        . instance of element(), . instance of text(), . instance of attribute(),
        . instance of document-node(), . instance of comment(),
        . instance of processing-instruction(), . instance of namespace-node()), true())"/>
  </xsl:function>

  <!-- Each item as text, with a word for what it is. -->
  <xsl:function name="stook:shown">
    <xsl:param name="items"/>
    <xsl:sequence select="array { for $item in $items return [
        if ($item instance of element()) then 'element'
        else if ($item instance of document-node()) then 'document'
        else if ($item instance of text()) then 'text' else 'value',
        serialize($item, map {'method': 'adaptive', 'omit-xml-declaration': true()})] }"/>
  </xsl:function>

  <!-- A Schematron's context as a record. -->
  <xsl:function name="stook:record">
    <xsl:param name="context"/>
    <xsl:sequence select="
        if ($context instance of document-node() and count($context/*) eq 1)
        then serialize($context, map {'method': 'xml', 'omit-xml-declaration': true()})
        else error((), 'For a Schematron, x:context must give one element or document.')"/>
  </xsl:function>

  <!-- A node as SVRL locates it. -->
  <xsl:function name="stook:location">
    <xsl:param name="nodes"/>
    <xsl:sequence select="if ($nodes instance of node()) then path($nodes)
        else error((), 'The location must select one node, and selects ' || count($nodes) || '.')"/>
  </xsl:function>
</xsl:stylesheet>
