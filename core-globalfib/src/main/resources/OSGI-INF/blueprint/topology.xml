<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0">

  <!-- The Blueprint files of one bundle share their ids. -->
  <reference id="network" interface="org.netengine.api.network.Network"/>

  <bean id="topology" class="org.netengine.globalfib.topology.Snapshots">
    <argument>
      <bean factory-ref="network" factory-method="loop"/>
    </argument>
  </bean>

  <service ref="topology" interface="org.netengine.api.topology.TopologyService"/>
</blueprint>
