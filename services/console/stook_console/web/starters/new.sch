<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <ns prefix="dc" uri="http://purl.org/dc/elements/1.1/"/>
  <ns prefix="dcterms" uri="http://purl.org/dc/terms/"/>
  <ns prefix="mods" uri="http://www.loc.gov/mods/v3"/>

  <pattern>
    <rule context="/*">
      <assert id="no-title" test=".//*[lower-case(local-name()) = 'title']">
        The record has no title. Add one.
      </assert>
    </rule>
  </pattern>
</schema>
