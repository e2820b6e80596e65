<?xml version="1.0" encoding="UTF-8"?>
<!-- Builds nothing: it names the jars that deploy/stack runs Solr from. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>stook.stack</groupId>
  <artifactId>solr</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <properties>
    <solr.version>9.10.1</solr.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.solr</groupId>
      <artifactId>solr-core</artifactId>
      <version>${solr.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.solr</groupId>
      <artifactId>solr-test-framework</artifactId>
      <version>${solr.version}</version>
    </dependency>
  </dependencies>
</project>
