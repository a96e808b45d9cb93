<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="host" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
      <cm:property name="hiveInterval" value="2000"/>
      <cm:property name="hiveCapacity" value="100000"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="access" interface="org.netengine.netip.access.Access"/>
  <reference id="network" interface="org.netengine.api.network.Network"/>
  <reference id="topology" interface="org.netengine.api.topology.TopologyService"/>

  <bean id="hives" class="org.netengine.hive.service.HiveService" destroy-method="close">
    <argument value="${host}"/>
    <argument value="${portOffset}"/>
    <argument ref="access"/>
    <argument ref="network"/>
    <argument ref="topology"/>
    <argument>
      <bean class="org.netengine.hive.Placement">
        <argument value="${hiveInterval}"/>
        <argument value="${hiveCapacity}"/>
      </bean>
    </argument>
  </bean>

  <service ref="hives" interface="org.netengine.api.plugin.ModuleLoader"/>
  <service ref="hives" interface="org.netengine.api.hive.Hives"/>

  <reference-list interface="org.netengine.api.hive.HiveApplication" availability="optional">
    <reference-listener ref="hives" bind-method="add" unbind-method="remove"/>
  </reference-list>
</blueprint>
