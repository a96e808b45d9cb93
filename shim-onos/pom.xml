<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.netengine</groupId>
    <artifactId>netengine</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>shim-onos</artifactId>
  <packaging>bundle</packaging>

  <name>NetEngine :: ONOS shim</name>
  <description>Lets the modules of a NetEngine use the OpenFlow switches of ONOS.</description>

  <properties>
    <onos.version>2.5.6</onos.version>
  </properties>

  <dependencies>
    <!-- First, so that ONOS's OpenFlowJ hides the one in flow-model. -->
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>openflowj</artifactId>
      <version>3.2.1.onos</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.onosproject</groupId>
      <artifactId>onos-protocols-openflow-api</artifactId>
      <version>${onos.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>netip-library</artifactId>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>flow-model</artifactId>
    </dependency>
    <dependency>
      <groupId>org.netengine</groupId>
      <artifactId>test-support</artifactId>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-handler</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-epoll</artifactId>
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
        <groupId>org.apache.felix</groupId>
        <artifactId>maven-bundle-plugin</artifactId>
        <configuration>
          <instructions>
            <Export-Package>!*</Export-Package>
            <Private-Package>org.netengine.shim.onos</Private-Package>
            <!-- What ONOS lacks, without the OpenFlowJ that flow-model carries. -->
            <Embed-Dependency>netip-library|flow-model;inline=org/netengine/**,jeromq|jnacl|jackson-core;inline=org/**|zmq/**|com/**</Embed-Dependency>
            <Embed-Transitive>true</Embed-Transitive>
            <Import-Package>
              org.onosproject.*;version="[2.5,4)",
              org.projectfloodlight.*;version=0,
              io.netty.*;version="[4.1,5)",
              org.slf4j;version="[1.7,3)",
              com.google.*;version=0,
              !java.*,!org.jspecify.*,*
            </Import-Package>
            <!-- The Karaf of ONOS does not list every Java version that it runs on. -->
            <_noee>true</_noee>
            <!-- Nor do its bundles declare the services that they provide. -->
            <_dsannotations-options>norequirements</_dsannotations-options>
          </instructions>
        </configuration>
      </plugin>
      <!-- An .oar is a zip of app.xml and a small Maven repository. -->
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <property name="stem" value="m2/org/netengine/shim-onos/${project.version}/shim-onos-${project.version}"/>
                <copy todir="${project.build.directory}/oar" overwrite="true">
                  <fileset dir="src/main/oar"/>
                  <filterset>
                    <filter token="version" value="${project.version}"/>
                    <filter token="description" value="${project.description}"/>
                  </filterset>
                </copy>
                <zip destfile="${project.build.directory}/netengine-shim.oar">
                  <zipfileset file="${project.build.directory}/oar/app.xml"/>
                  <zipfileset file="${project.build.directory}/oar/features.xml" fullpath="${stem}-features.xml"/>
                  <zipfileset file="${project.build.directory}/${project.build.finalName}.jar" fullpath="${stem}.jar"/>
                </zip>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- The class path of SmallOnos, which the system tests start. -->
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <configuration>
          <outputDirectory>${project.build.directory}/onos</outputDirectory>
        </configuration>
        <executions>
          <execution>
            <id>libraries</id>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <!-- The bundle must bring these itself. -->
              <excludeArtifactIds>netip-library,flow-model,jeromq,jnacl</excludeArtifactIds>
              <excludeGroupIds>org.projectfloodlight</excludeGroupIds>
            </configuration>
          </execution>
          <!-- No dependencies, because javac refuses the controller's jar. -->
          <execution>
            <id>controller</id>
            <phase>package</phase>
            <goals>
              <goal>copy</goal>
            </goals>
            <configuration>
              <artifactItems>
                <artifactItem>
                  <groupId>org.onosproject</groupId>
                  <artifactId>onos-protocols-openflow-ctl</artifactId>
                  <version>${onos.version}</version>
                </artifactItem>
                <artifactItem>
                  <groupId>org.onosproject</groupId>
                  <artifactId>onos-drivers-default</artifactId>
                  <version>${onos.version}</version>
                </artifactItem>
              </artifactItems>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
