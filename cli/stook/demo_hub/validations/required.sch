<?xml version="1.0" encoding="UTF-8"?>
<!-- Runs on transformed records, and rejects here what DPLA would reject later. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron">
  <title>What DPLA requires</title>
  <ns prefix="dcterms" uri="http://purl.org/dc/terms/"/>
  <ns prefix="edm" uri="http://www.europeana.eu/schemas/edm/"/>
  <ns prefix="oai_dc" uri="http://www.openarchives.org/OAI/2.0/oai_dc/"/>

  <pattern id="required-fields">
    <rule context="oai_dc:dc">
      <assert id="no-title" role="error" test="dcterms:title">
        The record has no title. Add one; for an untitled item, describe it in a few words.
      </assert>
      <assert id="no-link" role="error" test="edm:isShownAt">
        The record has no link. Add the address of the item's page on the contributor's site.
      </assert>
      <assert id="no-institution" role="error" test="edm:dataProvider">
        The record names no institution. Set edm:dataProvider in the source's transform.
      </assert>
      <assert id="no-rights" role="error" test="edm:rights or dcterms:rights">
        The record has no rights statement. Choose one at rightsstatements.org and add its URI.
      </assert>
      <assert id="several-rights" role="error" test="count(edm:rights) &lt; 2">
        The record has more than one rights URI. Keep the one that applies to the digital item.
      </assert>
    </rule>
  </pattern>

  <pattern id="usable-links">
    <rule context="edm:isShownAt">
      <assert id="link-not-web" role="error"
          test="starts-with(., 'https://') or starts-with(., 'http://')">
        The link "<value-of select="."/>" is not a web address. Give one that starts with https://.
      </assert>
    </rule>
  </pattern>
</schema>
