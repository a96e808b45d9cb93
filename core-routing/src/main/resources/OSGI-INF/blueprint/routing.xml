<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0">

  <reference id="network" interface="org.netengine.api.network.Network"/>

  <bean id="router" class="org.netengine.routing.XidRouter">
    <argument>
      <bean factory-ref="network" factory-method="loop"/>
    </argument>
  </bean>

  <service ref="router" interface="org.netengine.api.routing.RequestRouter"/>
</blueprint>
