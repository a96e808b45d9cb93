<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <!-- The Blueprint files of one bundle share their ids, and each needs a prefix of its own. -->
  <cm:property-placeholder persistent-id="org.netengine" placeholder-prefix="$topology{">
    <cm:default-properties>
      <cm:property name="discoveryInterval" value="2000"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="network" interface="org.netengine.api.network.Network"/>
  <reference id="router" interface="org.netengine.api.routing.RequestRouter"/>
  <reference id="store" interface="org.netengine.api.state.StateStore"/>

  <bean id="topology" class="org.netengine.globalfib.topology.Snapshots">
    <argument>
      <bean factory-ref="network" factory-method="loop"/>
    </argument>
  </bean>

  <bean id="topologyKeeper" class="org.netengine.globalfib.topology.TopologyKeeper" destroy-method="close">
    <argument ref="network"/>
    <argument ref="router"/>
    <argument ref="store"/>
    <argument ref="topology"/>
    <argument value="$topology{discoveryInterval}"/>
  </bean>

  <service ref="topology" interface="org.netengine.api.topology.TopologyService"/>
  <service ref="topologyKeeper" interface="org.netengine.api.topology.TopologyFile"/>
</blueprint>
