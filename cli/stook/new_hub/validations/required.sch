<?xml version="1.0" encoding="UTF-8"?>
<!-- A sample rule. It does nothing until a source, or hub.toml, lists it under transform_filter. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron">
  <title>What every published record needs</title>
  <ns prefix="dc" uri="http://purl.org/dc/elements/1.1/"/>
  <ns prefix="dcterms" uri="http://purl.org/dc/terms/"/>
  <ns prefix="oai_dc" uri="http://www.openarchives.org/OAI/2.0/oai_dc/"/>

  <pattern>
    <rule context="oai_dc:dc">
      <assert id="no-title" role="error" test="(dc:title | dcterms:title)[normalize-space()]">
        The record has no title. Add one; for an untitled item, describe it in a few words.
      </assert>
    </rule>
  </pattern>
</schema>
