<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:identifier>q1</dc:identifier>
  <dc:title>Log cabin quilt</dc:title>
</oai_dc:dc>
