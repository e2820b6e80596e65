<?xml version="1.0" encoding="UTF-8"?>
<!-- A report: its findings go to the contributor, and the record is published all the same. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron">
  <title>Thumbnails</title>
  <ns prefix="dcterms" uri="http://purl.org/dc/terms/"/>
  <ns prefix="edm" uri="http://www.europeana.eu/schemas/edm/"/>
  <ns prefix="oai_dc" uri="http://www.openarchives.org/OAI/2.0/oai_dc/"/>

  <pattern id="thumbnails">
    <!-- A sound recording has nothing to show. -->
    <rule context="oai_dc:dc[not(dcterms:type = 'Sound')]">
      <assert id="no-thumbnail" role="warning" test="edm:preview">
        The record has no thumbnail, so search results show a blank. Add a small image's address.
      </assert>
    </rule>
  </pattern>
</schema>
