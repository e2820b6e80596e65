<?xml version="1.0" encoding="UTF-8"?>
<!-- SolrNode.java and JettySolrRunner supply the properties. -->
<solr>
  <solrcloud>
    <str name="host">127.0.0.1</str>
    <int name="hostPort">${hostPort}</int>
    <str name="hostContext">solr</str>
    <str name="zkHost">${zkHost}</str>
  </solrcloud>
  <!-- Nothing reads them, and every collection would keep its own set. -->
  <metrics enabled="false"/>
</solr>
