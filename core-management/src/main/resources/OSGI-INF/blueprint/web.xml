<?xml version="1.0" encoding="UTF-8"?>
<!-- The settings and the other services come from management.xml. -->
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0">

  <reference id="flows" interface="org.netengine.api.flows.FlowDatabase" availability="optional" timeout="30000"/>
  <reference id="verifier" interface="org.netengine.api.flows.Verifier" availability="optional" timeout="30000"/>
  <reference id="hives" interface="org.netengine.api.hive.Hives" availability="optional" timeout="30000"/>
  <reference id="store" interface="org.netengine.api.state.StateStore"/>
  <reference id="currentTopology" interface="org.netengine.api.topology.TopologyService" availability="optional" timeout="30000"/>

  <bean class="org.netengine.management.web.WebServer" destroy-method="close">
    <argument value="${web}"/>
    <argument value="${portOffset}"/>
    <argument>
      <bean class="org.netengine.management.web.WebAdmission">
        <argument value="${webHost}"/>
        <argument value="${webNames}"/>
        <argument value="${webTokenFile}"/>
      </bean>
    </argument>
    <argument>
      <bean class="org.netengine.management.web.Sources">
        <argument ref="network"/>
        <argument ref="composer"/>
        <argument ref="currentTopology"/>
        <argument ref="flows"/>
        <argument ref="verifier"/>
        <argument ref="hives"/>
        <argument ref="store"/>
      </bean>
    </argument>
  </bean>
</blueprint>
