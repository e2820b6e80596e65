<record>
  <Accession>1974-01</Accession>
  <Title>Flying shuttle</Title>
  <Date>circa 1890</Date>
  <Object_Type>Tool</Object_Type>
  <Subjects>Weaving; Textile mills</Subjects>
  <Rights>No known copyright</Rights>
  <Link>https://museum.example.org/objects/1974-01</Link>
</record>
