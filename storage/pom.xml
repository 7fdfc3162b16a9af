<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.windrow</groupId>
    <artifactId>windrow</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>windrow-storage</artifactId>
  <description>The RocksDB journal and snapshot plugins for Pekko Persistence.</description>

  <dependencies>
    <dependency>
      <groupId>io.windrow</groupId>
      <artifactId>windrow-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.pekko</groupId>
      <artifactId>pekko-persistence_2.13</artifactId>
    </dependency>
    <dependency>
      <groupId>org.rocksdb</groupId>
      <artifactId>rocksdbjni</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.pekko</groupId>
      <artifactId>pekko-persistence-tck_2.13</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
