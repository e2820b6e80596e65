<?xml version="1.0" encoding="UTF-8"?>
<modsCollection xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
  <mods>
    <identifier type="local">hf-001</identifier>
    <titleInfo><title>Minutes of the Common Council</title><subTitle>volume 1</subTitle></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Common Council</namePart></name>
    <typeOfResource>text</typeOfResource>
    <genre>Minutes</genre>
    <originInfo>
      <dateCreated point="start">1872</dateCreated>
      <dateCreated point="end">1879</dateCreated>
    </originInfo>
    <language><languageTerm type="code">eng</languageTerm></language>
    <abstract>The first meetings after the city received its charter.</abstract>
    <subject><topic>Municipal government</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-001</url>
      <url access="preview">https://demo.stook.example/thumbnails/council-minutes.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-002</identifier>
    <titleInfo><title>Report on the flood of 1913</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Board of Public Works</namePart></name>
    <typeOfResource>text</typeOfResource>
    <genre>Reports</genre>
    <originInfo><dateCreated>1913</dateCreated></originInfo>
    <language><languageTerm type="code">eng</languageTerm></language>
    <abstract>Lists the damage to bridges, mains and streets, with the cost of repair.</abstract>
    <subject><topic>Floods</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-002</url>
      <url access="preview">https://demo.stook.example/thumbnails/flood-report.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-003</identifier>
    <titleInfo><title>Elevation of the Water Street bridge</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Board of Public Works</namePart></name>
    <typeOfResource>still image</typeOfResource>
    <genre>Architectural drawings</genre>
    <originInfo><dateCreated>1914</dateCreated></originInfo>
    <subject><topic>Bridges</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-003</url>
      <url access="preview">https://demo.stook.example/thumbnails/bridge-elevation.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-004</identifier>
    <titleInfo><title>Water mains and hydrants</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Water Department</namePart></name>
    <typeOfResource>cartographic</typeOfResource>
    <genre>Maps</genre>
    <originInfo><dateCreated>1908</dateCreated></originInfo>
    <subject><topic>Water supply</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-004</url>
      <url access="preview">https://demo.stook.example/thumbnails/water-mains.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-005</identifier>
    <titleInfo><title>Engine Company No. 2 with its steam pumper</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Fire Department</namePart></name>
    <typeOfResource>still image</typeOfResource>
    <genre>Photographs</genre>
    <originInfo><dateCreated>1899</dateCreated></originInfo>
    <subject><topic>Fire departments</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-005</url>
      <url access="preview">https://demo.stook.example/thumbnails/steam-pumper.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-006</identifier>
    <titleInfo><title>Bekanntmachung über das Abkochen von Trinkwasser</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Board of Health</namePart></name>
    <typeOfResource>text</typeOfResource>
    <genre>Broadsides</genre>
    <originInfo><dateCreated>1913</dateCreated></originInfo>
    <language><languageTerm type="code">ger</languageTerm></language>
    <abstract>A notice to boil drinking water, posted in the mill district after the flood.</abstract>
    <subject><topic>Public health</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-006</url>
      <url access="preview">https://demo.stook.example/thumbnails/water-notice.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-007</identifier>
    <titleInfo><title>Centennial concert in Riverside Park</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Municipal Band</namePart></name>
    <typeOfResource>sound recording</typeOfResource>
    <genre>Concert recordings</genre>
    <originInfo><dateCreated>1972</dateCreated></originInfo>
    <subject><topic>Bands (Music)</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-007</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/InC/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-008</identifier>
    <titleInfo><title>Register of market stall licenses</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>City Clerk</namePart></name>
    <typeOfResource>text</typeOfResource>
    <genre>Registers</genre>
    <originInfo>
      <dateCreated point="start">1890</dateCreated>
      <dateCreated point="end">1905</dateCreated>
    </originInfo>
    <language><languageTerm type="code">eng</languageTerm></language>
    <subject><topic>Markets</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-008</url>
      <url access="preview">https://demo.stook.example/thumbnails/stall-register.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-009</identifier>
    <titleInfo><title>Opening day at the public library</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Library Board</namePart></name>
    <typeOfResource>still image</typeOfResource>
    <genre>Photographs</genre>
    <originInfo><dateCreated>1903</dateCreated></originInfo>
    <subject><topic>Libraries</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="preview">https://demo.stook.example/thumbnails/public-library.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-010</identifier>
    <titleInfo><title>Planting plan for Riverside Park</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Parks Commission</namePart></name>
    <typeOfResource>cartographic</typeOfResource>
    <genre>Maps</genre>
    <originInfo><dateCreated>1926</dateCreated></originInfo>
    <subject><topic>Parks</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-010</url>
      <url access="preview">https://demo.stook.example/thumbnails/campus-plan.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/InC/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-011</identifier>
    <titleInfo><title>Records of the City Clerk</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>City Clerk</namePart></name>
    <typeOfResource collection="yes">text</typeOfResource>
    <genre>Municipal records</genre>
    <originInfo>
      <dateCreated point="start">1872</dateCreated>
      <dateCreated point="end">1990</dateCreated>
    </originInfo>
    <language><languageTerm type="code">eng</languageTerm></language>
    <subject><topic>Municipal government</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-011</url>
      <url access="preview">https://demo.stook.example/thumbnails/council-minutes.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
  <mods>
    <identifier type="local">hf-012</identifier>
    <titleInfo><title>Streetcar franchise ordinance</title></titleInfo>
    <name type="corporate"><namePart>Heron Falls</namePart><namePart>Common Council</namePart></name>
    <typeOfResource>text</typeOfResource>
    <genre>Ordinances</genre>
    <originInfo><dateCreated>1894</dateCreated></originInfo>
    <language><languageTerm type="code">eng</languageTerm></language>
    <subject><topic>Street railroads</topic><geographic>Heron Falls</geographic></subject>
    <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
    <location>
      <url access="object in context">https://archives.example.org/records/hf-012</url>
      <url access="preview">https://demo.stook.example/thumbnails/ordinance.svg</url>
    </location>
    <accessCondition xlink:href="http://rightsstatements.org/vocab/NoC-US/1.0/"/>
  </mods>
</modsCollection>
