<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9">
  <eadheader>
    <eadid>grange</eadid>
    <filedesc><titlestmt><titleproper>A guide to the Grange Hall minutes</titleproper></titlestmt></filedesc>
  </eadheader>
  <archdesc level="collection">
    <did>
      <unittitle>Grange Hall minutes</unittitle>
      <unitdate>1904-1950</unitdate>
    </did>
    <dsc>
      <c level="file">
        <did><unittitle>Loose papers</unittitle><unitdate>undated</unitdate></did>
      </c>
    </dsc>
  </archdesc>
</ead>
