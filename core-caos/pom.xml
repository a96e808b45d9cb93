<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.netengine</groupId>
    <artifactId>netengine</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>core-caos</artifactId>
  <packaging>bundle</packaging>

  <name>NetEngine :: Composition</name>
  <description>Runs a specification on live switches.</description>

  <dependencies>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>core-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>composition</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>core-routing</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>core-state</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>emulator</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.apache.felix</groupId>
        <artifactId>maven-bundle-plugin</artifactId>
        <configuration>
          <instructions>
            <Export-Package>!*</Export-Package>
            <Private-Package>org.netengine.caos.*,org.netengine.composition.*,org.netengine.xml</Private-Package>
          </instructions>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
