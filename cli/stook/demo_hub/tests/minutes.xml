<mods xmlns="http://www.loc.gov/mods/v3">
  <identifier type="local">hf-001</identifier>
  <titleInfo><title>Minutes of the Common Council</title></titleInfo>
  <originInfo>
    <dateCreated point="start">1872</dateCreated>
    <dateCreated point="end">1879</dateCreated>
  </originInfo>
  <relatedItem type="host"><titleInfo><title>City Records</title></titleInfo></relatedItem>
</mods>
