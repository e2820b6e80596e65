<?xml version="1.0" encoding="UTF-8"?>
<!-- What contributors write (in lower case), and what the hub publishes for it. -->
<lookup>
  <table name="collection">
    <entry from="maps">Maps of the Tamarack Valley</entry>
    <entry from="photographs">River and Railway Photographs</entry>
  </table>
  <table name="language">
    <entry from="eng">English</entry>
    <entry from="fre">French</entry>
    <entry from="ger">German</entry>
  </table>
  <table name="rights">
    <entry from="in copyright">http://rightsstatements.org/vocab/InC/1.0/</entry>
    <entry from="public domain">http://rightsstatements.org/vocab/NoC-US/1.0/</entry>
  </table>
  <!-- DPLA's type facet takes the DCMI Type Vocabulary. -->
  <table name="type">
    <entry from="cartographic">Image</entry>
    <entry from="map">Image</entry>
    <entry from="photograph">Image</entry>
    <entry from="still image">Image</entry>
    <entry from="sound recording">Sound</entry>
    <entry from="text">Text</entry>
  </table>
</lookup>
