<?xml version="1.0" encoding="UTF-8"?>
<schema name="stook" version="1.7">
  <fieldType name="string" class="solr.StrField" stored="false"/>
  <fieldType name="number" class="solr.LongPointField" indexed="false" stored="false"/>
  <!-- Text of any length, compressed by Stook. -->
  <fieldType name="packed" class="solr.BinaryField" indexed="false" stored="false" docValues="true"/>
  <!-- Stook has made the words already, so that both its indexes have the same ones. -->
  <fieldType name="words" class="solr.TextField" stored="false" omitNorms="true">
    <analyzer><tokenizer name="whitespace"/></analyzer>
  </fieldType>

  <!-- The source and the harvested id, so that it is unique behind an alias too. -->
  <uniqueKey>key</uniqueKey>
  <field name="key" type="string" required="true"/>
  <field name="_version_" type="number"/>
  <!-- The source and the published id: the order of hits. -->
  <field name="place" type="string"/>
  <field name="publication" type="string" indexed="false"/>
  <field name="digest" type="string" indexed="false"/>
  <field name="size" type="number"/>
  <field name="xml" type="packed"/>
  <field name="fields" type="packed"/>
  <field name="extras" type="packed"/>
  <field name="words" type="words"/>
  <!-- The same words, each after a tag for its field. -->
  <field name="field_words" type="words"/>
  <!-- A record's fields are values here, not fields of Solr's: any name and any number will do. -->
  <field name="field" type="string" multiValued="true" docValues="false"/>
  <field name="field_value" type="string" multiValued="true" useDocValuesAsStored="false"/>
</schema>
