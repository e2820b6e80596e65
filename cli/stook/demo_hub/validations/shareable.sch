<?xml version="1.0" encoding="UTF-8"?>
<!-- Runs on records as harvested. It serves every source, so it looks at local names only. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron">
  <title>Records that may be shared</title>

  <pattern id="opt-out">
    <rule context="/*">
      <assert id="withheld" role="error" test="not(contains(., 'DO NOT SHARE'))">
        The contributor marked this record DO NOT SHARE. To publish it, ask them to remove the note.
      </assert>
    </rule>
  </pattern>

  <pattern id="items-only">
    <rule context="*[local-name() = 'type' or local-name() = 'typeOfResource']">
      <assert id="whole-collection" role="error"
          test="not(normalize-space() = 'Collection' or @collection = 'yes')">
        This record describes a whole collection. Send a record for each of its items instead.
      </assert>
    </rule>
  </pattern>

  <!-- A crosswalk leaves out such a link. Checking it here lets the message quote the cell. -->
  <pattern id="spreadsheet-links">
    <rule context="record/Link">
      <assert id="link-not-web" role="error"
          test="starts-with(., 'https://') or starts-with(., 'http://')">
        The link "<value-of select="."/>" is not a web address. Give one that starts with https://.
      </assert>
    </rule>
  </pattern>
</schema>
