<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9">
  <eadheader>
    <eadid>ferry</eadid>
    <filedesc><titlestmt><titleproper>A guide to the Ferry Company records</titleproper></titlestmt></filedesc>
  </eadheader>
  <archdesc level="collection">
    <did>
      <unittitle>Ferry Company records</unittitle>
      <unitdate normal="1888/1931">1888-1931</unitdate>
    </did>
    <dsc>
      <c>
        <did><unittitle>Ledgers</unittitle></did>
        <c>
          <did><unittitle>Tolls<unitdate>1888-1902</unitdate></unittitle></did>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
