<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <title>Finding aids</title>
  <ns prefix="ead" uri="urn:isbn:1-931666-22-9"/>

  <pattern>
    <title>Components</title>
    <rule context="ead:c">
      <assert id="no-level" test="@level" diagnostics="choose-level">A component has no level.</assert>
      <assert id="no-title" test="ead:did/(ead:unittitle, ead:unitdate)">
        A component has neither a title nor a date. Give it one.
      </assert>
    </rule>
  </pattern>

  <pattern>
    <title>Dates</title>
    <rule context="ead:unitdate">
      <report id="date-in-title" test="parent::ead:unittitle" role="warning">
        The date <value-of select="."/> stands inside a title. Put it after the title.
      </report>
      <assert id="no-normal" test="@normal" role="warning">
        The date <value-of select="."/> cannot be sorted. Give it a normal attribute.
      </assert>
    </rule>
  </pattern>

  <diagnostics>
    <diagnostic id="choose-level">Say whether it is a series, a file or an item.</diagnostic>
  </diagnostics>
</schema>
