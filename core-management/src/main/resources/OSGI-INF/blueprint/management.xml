<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.2.0">

  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="host" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
      <cm:property name="web" value="true"/>
      <cm:property name="webHost" value="127.0.0.1"/>
      <cm:property name="webNames" value=""/>
      <cm:property name="webTokenFile" value=""/>
    </cm:default-properties>
  </cm:property-placeholder>
  <cm:cm-properties id="settings" persistent-id="org.netengine"/>

  <reference id="access" interface="org.netengine.netip.access.Access"/>
  <reference id="network" interface="org.netengine.api.network.Network"/>
  <!-- The port opens without these, and an early request waits for them. -->
  <reference id="composer" interface="org.netengine.api.composition.Composer" availability="optional" timeout="30000"/>
  <reference id="topologyFile" interface="org.netengine.api.topology.TopologyFile" availability="optional" timeout="30000"/>
  <reference id="topology" interface="org.netengine.api.topology.TopologyService" availability="optional" timeout="30000"/>
  <reference id="rules" interface="org.netengine.api.paths.EndToEndRules" availability="optional" timeout="30000"/>

  <bean class="org.netengine.management.socket.ManagementSocket" destroy-method="close">
    <argument value="${host}"/>
    <argument value="${portOffset}"/>
    <argument ref="access"/>
    <argument>
      <bean factory-ref="network" factory-method="incidents"/>
    </argument>
    <argument>
      <bean class="org.netengine.management.socket.ConfigValues">
        <argument ref="composer"/>
        <argument ref="topologyFile"/>
        <argument ref="settings"/>
      </bean>
    </argument>
    <argument>
      <bean class="org.netengine.management.socket.RuleRequests">
        <argument ref="rules"/>
        <argument ref="topology"/>
      </bean>
    </argument>
    <argument>
      <bean class="org.netengine.management.socket.ClusterRequests">
        <argument ref="network"/>
      </bean>
    </argument>
  </bean>
</blueprint>
