<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:identifier>q2</dc:identifier>
  <dc:title> </dc:title>
</oai_dc:dc>
