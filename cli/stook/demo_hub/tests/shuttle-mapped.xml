<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dcterms="http://purl.org/dc/terms/"
    xmlns:edm="http://www.europeana.eu/schemas/edm/">
  <dcterms:title>Flying shuttle</dcterms:title>
  <dcterms:date>1890~</dcterms:date>
  <dcterms:date>1890</dcterms:date>
  <dcterms:subject>Weaving</dcterms:subject>
  <dcterms:subject>Textile mills</dcterms:subject>
  <dcterms:type>PhysicalObject</dcterms:type>
  <dcterms:format>Tool</dcterms:format>
  <dcterms:identifier>museum:1974-01</dcterms:identifier>
  <edm:rights>http://rightsstatements.org/vocab/NKC/1.0/</edm:rights>
  <edm:isShownAt>https://museum.example.org/objects/1974-01</edm:isShownAt>
  <edm:dataProvider>Millrace Museum of Work</edm:dataProvider>
</oai_dc:dc>
