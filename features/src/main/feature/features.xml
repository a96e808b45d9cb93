<?xml version="1.0" encoding="UTF-8"?>
<features name="netengine-${project.version}" xmlns="http://karaf.apache.org/xmlns/features/v1.6.0">

  <feature name="netengine" version="${project.version}" description="The whole engine">
    <feature version="${project.version}">netengine-core</feature>
    <feature version="${project.version}">netengine-shim-openflow</feature>
    <feature version="${project.version}">netengine-backend-openflow</feature>
    <feature version="${project.version}">netengine-apps</feature>
  </feature>

  <feature name="netengine-core" version="${project.version}" description="Composition, and its console commands">
    <feature>aries-blueprint</feature>
    <feature>shell</feature>
    <feature version="${project.version}">netengine-api</feature>
    <feature version="${project.version}">netengine-netty</feature>
    <feature version="${project.version}">netengine-jackson</feature>
    <bundle dependency="true">mvn:com.fasterxml.jackson.dataformat/jackson-dataformat-cbor/${jackson.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-codec-http/${netty.version}</bundle>
    <bundle>mvn:org.netengine/core-connectivity/${project.version}</bundle>
    <bundle>mvn:org.netengine/core-routing/${project.version}</bundle>
    <bundle>mvn:org.netengine/core-state/${project.version}</bundle>
    <bundle>mvn:org.netengine/core-caos/${project.version}</bundle>
    <bundle>mvn:org.netengine/core-globalfib/${project.version}</bundle>
    <bundle>mvn:org.netengine/core-hive/${project.version}</bundle>
    <bundle>mvn:org.netengine/loader-process/${project.version}</bundle>
    <bundle>mvn:org.netengine/core-management/${project.version}</bundle>
  </feature>

  <feature name="netengine-shim-openflow" version="${project.version}" description="Lets switches connect with no other controller">
    <feature>aries-blueprint</feature>
    <feature version="${project.version}">netengine-core</feature>
    <feature version="${project.version}">netengine-netty</feature>
    <bundle>mvn:org.netengine/shim-openflow/${project.version}</bundle>
  </feature>

  <feature name="netengine-backend-openflow" version="${project.version}" description="Attaches any controller that listens for OpenFlow">
    <feature>aries-blueprint</feature>
    <feature version="${project.version}">netengine-api</feature>
    <feature version="${project.version}">netengine-netty</feature>
    <bundle>mvn:org.netengine/backend-openflow/${project.version}</bundle>
  </feature>

  <feature name="netengine-cluster" version="${project.version}" description="Several engines on one network">
    <feature>aries-blueprint</feature>
    <feature version="${project.version}">netengine-api</feature>
    <!-- core-connectivity looks for it once, as it starts. -->
    <bundle start-level="49">mvn:org.netengine/core-cluster/${project.version}</bundle>
  </feature>

  <feature name="netengine-netty" version="${project.version}" hidden="true">
    <bundle dependency="true">mvn:io.netty/netty-codec/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-handler/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-resolver/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-transport-native-unix-common/${netty.version}</bundle>
  </feature>

  <feature name="netengine-jackson" version="${project.version}" hidden="true">
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-annotations/2.22</bundle>
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-core/${jackson.version}</bundle>
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-databind/${jackson.version}</bundle>
  </feature>

  <feature name="netengine-apps" version="${project.version}" description="The built-in modules">
    <feature>aries-blueprint</feature>
    <feature version="${project.version}">netengine-api</feature>
    <feature version="${project.version}">netengine-jackson</feature>
    <bundle>mvn:org.netengine/apps/${project.version}</bundle>
  </feature>

  <feature name="netengine-api" version="${project.version}" description="The libraries and interfaces that modules and plug-ins use">
    <bundle dependency="true">mvn:com.fasterxml.jackson.core/jackson-core/${jackson.version}</bundle>
    <bundle dependency="true">mvn:com.google.guava/failureaccess/1.0.3</bundle>
    <bundle dependency="true">mvn:com.google.guava/guava/${guava.version}</bundle>
    <bundle>mvn:eu.neilalexander/jnacl/1.0.0</bundle>
    <bundle dependency="true">mvn:io.netty/netty-buffer/${netty.version}</bundle>
    <bundle dependency="true">mvn:io.netty/netty-common/${netty.version}</bundle>
    <bundle dependency="true">mvn:org.jspecify/jspecify/1.0.0</bundle>
    <bundle dependency="true">mvn:org.zeromq/jeromq/${jeromq.version}</bundle>
    <bundle>mvn:org.netengine/netip-library/${project.version}</bundle>
    <bundle>mvn:org.netengine/flow-model/${project.version}</bundle>
    <bundle>mvn:org.netengine/core-api/${project.version}</bundle>
  </feature>
</features>
