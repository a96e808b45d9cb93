<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0">

  <reference id="forwarding" interface="org.netengine.api.forwarding.Forwarding"/>

  <bean id="monitor" class="org.netengine.globalfib.monitor.Monitor" destroy-method="close">
    <argument ref="network"/>
    <argument ref="router"/>
    <argument ref="forwarding"/>
    <argument ref="topology"/>
    <argument ref="store"/>
  </bean>

  <service ref="monitor" interface="org.netengine.api.flows.FlowDatabase"/>
  <service ref="monitor" interface="org.netengine.api.flows.Verifier"/>
</blueprint>
