<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9">
  <eadheader>
    <eadid>mill</eadid>
    <filedesc><titlestmt><titleproper>A guide to the Woollen Mill photographs</titleproper></titlestmt></filedesc>
  </eadheader>
  <archdesc level="collection">
    <did>
      <unittitle>Woollen Mill photographs</unittitle>
      <unitdate normal="1920">1920</unitdate>
    </did>
    <dsc>
      <c level="item">
        <did><unittitle/><container type="box">2</container></did>
      </c>
    </dsc>
  </archdesc>
</ead>
