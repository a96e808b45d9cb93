<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.netengine</groupId>
    <artifactId>netengine</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>core-cluster</artifactId>
  <packaging>bundle</packaging>

  <name>NetEngine :: Cluster</name>
  <description>Several engines on one network: ownership of switches, migration and failover.</description>

  <dependencies>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>core-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.zookeeper</groupId>
      <artifactId>zookeeper</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.curator</groupId>
      <artifactId>curator-recipes</artifactId>
      <version>5.9.0</version>
    </dependency>
    <dependency>
      <groupId>com.hazelcast</groupId>
      <artifactId>hazelcast</artifactId>
      <version>5.7.0</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>local-zookeeper</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>core-connectivity</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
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
      <artifactId>core-caos</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>core-globalfib</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>apps</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>shim-openflow</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <version>${slf4j.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <redirectTestOutputToFile>true</redirectTestOutputToFile>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.apache.felix</groupId>
        <artifactId>maven-bundle-plugin</artifactId>
        <configuration>
          <instructions>
            <Export-Package>!*</Export-Package>
            <Private-Package>org.netengine.cluster.*</Private-Package>
            <!-- ZooKeeper is no bundle, and all of these load classes by name, so they share one class loader. -->
            <Embed-Dependency>zookeeper*|curator-*|hazelcast|netty-*|commons-io;scope=compile|runtime</Embed-Dependency>
            <Embed-Transitive>true</Embed-Transitive>
            <Import-Package>org.netengine.*,org.slf4j.*,com.google.common.collect,org.osgi.service.blueprint,!*</Import-Package>
            <!-- What they use of the JDK. -->
            <DynamicImport-Package>javax.*,jdk.*,sun.*,com.sun.*,org.ietf.*,org.w3c.*,org.xml.*</DynamicImport-Package>
            <_fixupmessages>Classes found in the wrong directory</_fixupmessages>
            <!-- Annotations in Netty would export some of its packages. -->
            <_removeheaders>Export-Package</_removeheaders>
            <_noee>true</_noee>
          </instructions>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
