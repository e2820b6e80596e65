<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/">
  <responseDate>2025-04-01T09:00:00Z</responseDate>
  <request verb="ListRecords" metadataPrefix="oai_dc">https://library.example.edu/oai</request>
  <ListRecords>
    <record>
      <header>
        <identifier>oai:library.example.edu:101</identifier>
        <datestamp>2025-03-01</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Map of the Tamarack River from its source to Alder Landing</dc:title>
          <dc:creator>Tamarack County Survey Office</dc:creator>
          <dc:date>1871</dc:date>
          <dc:description>Shows fords, mill seats and the depth of the channel.</dc:description>
          <dc:subject>Rivers; Surveying</dc:subject>
          <dc:coverage>Tamarack Valley</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/101</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/river-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:102</identifier>
        <datestamp>2025-03-02</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Plan of the village of Heron Falls</dc:title>
          <dc:title>Heron Falls village plat</dc:title>
          <dc:creator>Tamarack County Survey Office</dc:creator>
          <dc:date>1868</dc:date>
          <dc:subject>Villages; Real property</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/102</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/village-plan.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:103</identifier>
        <datestamp>2025-03-03</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Route of the Tamarack &amp; Northern Railway</dc:title>
          <dc:creator>Tamarack &amp; Northern Railway</dc:creator>
          <dc:date>1889</dc:date>
          <dc:subject>Railroads</dc:subject>
          <dc:coverage>Tamarack Valley</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/103</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/railway-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:104</identifier>
        <datestamp>2025-03-04</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Fire insurance map of the mill district</dc:title>
          <dc:creator>Valley Mutual Fire Company</dc:creator>
          <dc:date>1904</dc:date>
          <dc:description>Brick buildings are colored red, and wooden ones yellow.</dc:description>
          <dc:subject>Fire insurance; Textile mills</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/104</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/insurance-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:105</identifier>
        <datestamp>2025-03-05</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Carte des chantiers de la rivière Tamarack</dc:title>
          <dc:creator>Compagnie forestière du Nord</dc:creator>
          <dc:date>1896</dc:date>
          <dc:subject>Logging; Rivers</dc:subject>
          <dc:coverage>Tamarack Valley</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>fre</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/105</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/logging-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:106</identifier>
        <datestamp>2025-03-06</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Soil survey of Tamarack County</dc:title>
          <dc:creator>Tamarack County Survey Office</dc:creator>
          <dc:date>1922</dc:date>
          <dc:subject>Soils; Agriculture</dc:subject>
          <dc:coverage>Tamarack Valley</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>https://rightsstatements.org/page/NoC-US/1.0/?language=en</dc:rights>
          <dc:identifier>https://library.example.edu/items/106</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/soil-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:107</identifier>
        <datestamp>2025-03-07</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Extent of the flood of April 1913</dc:title>
          <dc:creator>Tamarack County Survey Office</dc:creator>
          <dc:date>1913</dc:date>
          <dc:subject>Floods; Rivers</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/107</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/flood-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:108</identifier>
        <datestamp>2025-03-08</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Streetcar lines of Heron Falls</dc:title>
          <dc:creator>Heron Falls Traction Company</dc:creator>
          <dc:date>1917</dc:date>
          <dc:subject>Street railroads</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:identifier>https://library.example.edu/items/108</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/railway-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:109</identifier>
        <datestamp>2025-03-09</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Maps of the Tamarack Valley</dc:title>
          <dc:creator>Tamarack Valley University</dc:creator>
          <dc:date>1868/1965</dc:date>
          <dc:subject>Maps</dc:subject>
          <dc:coverage>Tamarack Valley</dc:coverage>
          <dc:type>Collection</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/109</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/river-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:110</identifier>
        <datestamp>2025-03-10</datestamp>
        <setSpec>maps</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Campus plan with proposed science quadrangle</dc:title>
          <dc:creator>Tamarack Valley University</dc:creator>
          <dc:date>1965</dc:date>
          <dc:subject>Universities and colleges</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Map</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/InC/1.0/</dc:rights>
          <dc:rights>Copyright Tamarack Valley University.</dc:rights>
          <dc:identifier>https://library.example.edu/items/110</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/campus-plan.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:111</identifier>
        <datestamp>2025-03-11</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Log drive below the upper falls</dc:title>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1898</dc:date>
          <dc:description>A crew works a jam loose with pike poles.</dc:description>
          <dc:subject>Logging; Rivers</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/111</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/log-drive.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:112</identifier>
        <datestamp>2025-03-12</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>First train at Alder Landing station</dc:title>
          <dc:creator>Tamarack &amp; Northern Railway</dc:creator>
          <dc:date>1889-09-14</dc:date>
          <dc:subject>Railroads; Railroad stations</dc:subject>
          <dc:coverage>Alder Landing</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/112</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/first-train.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:113</identifier>
        <datestamp>2025-03-13</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Covered bridge in winter</dc:title>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1907</dc:date>
          <dc:subject>Bridges; Winter</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/113</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/covered-bridge.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:114</identifier>
        <datestamp>2025-03-14</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Weave room at the Millrace Woolen Company</dc:title>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1911</dc:date>
          <dc:subject>Textile mills; Weaving</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/114</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/weave-room.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:115</identifier>
        <datestamp>2025-03-15</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Main Street under water</dc:title>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1913-04-02</dc:date>
          <dc:description>Rowboats pass the post office on the second day of the flood.</dc:description>
          <dc:subject>Floods; Streets</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/115</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/flooded-street.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:116</identifier>
        <datestamp>2025-03-16</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1915</dc:date>
          <dc:subject>Parades</dc:subject>
          <dc:coverage>Heron Falls</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/116</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/public-library.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:117</identifier>
        <datestamp>2025-03-17</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Ice harvest on Long Pond</dc:title>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1920</dc:date>
          <dc:subject>Ice industry; Winter</dc:subject>
          <dc:coverage>Tamarack Valley</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/117</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:118</identifier>
        <datestamp>2025-03-18</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Ferry crossing at Alder Landing</dc:title>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1902</dc:date>
          <dc:subject>Ferries; Rivers</dc:subject>
          <dc:coverage>Alder Landing</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>Public domain</dc:rights>
          <dc:identifier>https://library.example.edu/items/118</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/ferry.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:119</identifier>
        <datestamp>2025-03-19</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Roundhouse crew on the last day of steam</dc:title>
          <dc:creator>Tamarack &amp; Northern Railway</dc:creator>
          <dc:date>1956</dc:date>
          <dc:description>DO NOT SHARE until the deed of gift is signed.</dc:description>
          <dc:subject>Railroads; Locomotives</dc:subject>
          <dc:coverage>Alder Landing</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/InC/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/119</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/first-train.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header status="deleted">
        <identifier>oai:library.example.edu:120</identifier>
        <datestamp>2025-03-20</datestamp>
        <setSpec>photographs</setSpec>
      </header>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:121</identifier>
        <datestamp>2025-03-21</datestamp>
        <setSpec>photographs</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Apple packing at the growers' cooperative</dc:title>
          <dc:creator>Heron Falls Camera Club</dc:creator>
          <dc:date>1924</dc:date>
          <dc:subject>Agriculture; Orchards</dc:subject>
          <dc:coverage>Tamarack Valley</dc:coverage>
          <dc:type>Photograph</dc:type>
          <dc:rights>http://rightsstatements.org/vocab/NoC-US/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/121</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/apple-packing.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:122</identifier>
        <datestamp>2025-03-22</datestamp>
        <setSpec>reserves</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Readings for History 210: industry and the river</dc:title>
          <dc:creator>Tamarack Valley University</dc:creator>
          <dc:date>2023</dc:date>
          <dc:subject>Course readings</dc:subject>
          <dc:type>Text</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/InC/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/122</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/weave-room.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:123</identifier>
        <datestamp>2025-03-23</datestamp>
        <setSpec>reserves</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Readings for Geography 105: reading a map</dc:title>
          <dc:creator>Tamarack Valley University</dc:creator>
          <dc:date>2024</dc:date>
          <dc:subject>Course readings</dc:subject>
          <dc:type>Text</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/InC/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/123</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/river-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
    <record>
      <header>
        <identifier>oai:library.example.edu:124</identifier>
        <datestamp>2025-03-24</datestamp>
        <setSpec>reserves</setSpec>
      </header>
      <metadata>
        <oai_dc:dc>
          <dc:title>Field guide for Geology 330</dc:title>
          <dc:creator>Tamarack Valley University</dc:creator>
          <dc:date>2024</dc:date>
          <dc:subject>Course readings</dc:subject>
          <dc:type>Text</dc:type>
          <dc:language>eng</dc:language>
          <dc:rights>http://rightsstatements.org/vocab/InC/1.0/</dc:rights>
          <dc:identifier>https://library.example.edu/items/124</dc:identifier>
          <dc:identifier>https://demo.stook.example/thumbnails/soil-map.svg</dc:identifier>
        </oai_dc:dc>
      </metadata>
    </record>
  </ListRecords>
</OAI-PMH>
