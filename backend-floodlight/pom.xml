<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.netengine</groupId>
    <artifactId>netengine</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>backend-floodlight</artifactId>
  <packaging>jar</packaging>

  <name>NetEngine :: Floodlight backend</name>
  <description>Runs the user's own Floodlight, with each listener as a module.</description>

  <dependencies>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>netip-library</artifactId>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>flow-model</artifactId>
    </dependency>
  </dependencies>
</project>
