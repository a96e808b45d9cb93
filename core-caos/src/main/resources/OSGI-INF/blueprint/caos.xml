<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <cm:property-placeholder persistent-id="org.netengine" update-strategy="none">
    <cm:default-properties>
      <cm:property name="specification" value=""/>
      <cm:property name="cacheLimit" value="32768"/>
      <cm:property name="proactiveLimit" value="16384"/>
      <cm:property name="ruleLimit" value="1048576"/>
      <cm:property name="auditInterval" value="5000"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="network" interface="org.netengine.api.network.Network"/>
  <reference id="router" interface="org.netengine.api.routing.RequestRouter"/>
  <reference id="store" interface="org.netengine.api.state.StateStore"/>

  <bean id="loaders" class="org.netengine.caos.service.Loaders" destroy-method="stop"/>

  <bean id="composer" class="org.netengine.caos.service.CompositionService"
        init-method="start" destroy-method="stop">
    <argument ref="network"/>
    <argument ref="router"/>
    <argument ref="store"/>
    <argument>
      <bean class="org.netengine.caos.datapath.Limits" factory-method="of">
        <argument value="${cacheLimit}"/>
        <argument value="${proactiveLimit}"/>
        <argument value="${ruleLimit}"/>
        <argument value="${auditInterval}"/>
      </bean>
    </argument>
    <argument ref="loaders"/>
    <property name="specification" value="${specification}"/>
  </bean>

  <service ref="composer" interface="org.netengine.api.composition.Composer"/>
  <service interface="org.netengine.api.forwarding.Forwarding">
    <bean factory-ref="composer" factory-method="forwarding"/>
  </service>

  <reference-list interface="org.netengine.api.plugin.ModuleLoader" availability="optional">
    <reference-listener ref="loaders" bind-method="add" unbind-method="remove"/>
  </reference-list>
  <reference-list interface="org.netengine.api.plugin.ConflictDetector" availability="optional">
    <reference-listener ref="composer" bind-method="addPlugin" unbind-method="removePlugin"/>
  </reference-list>
  <reference-list interface="org.netengine.api.plugin.ConflictResolver" availability="optional">
    <reference-listener ref="composer" bind-method="addPlugin" unbind-method="removePlugin"/>
  </reference-list>
  <reference-list interface="org.netengine.api.plugin.LivelinessCheck" availability="optional">
    <reference-listener ref="composer" bind-method="addPlugin" unbind-method="removePlugin"/>
  </reference-list>
  <reference-list interface="org.netengine.api.plugin.RecoveryAction" availability="optional">
    <reference-listener ref="composer" bind-method="addPlugin" unbind-method="removePlugin"/>
  </reference-list>
  <reference-list interface="org.netengine.api.topology.TopologyService" availability="optional">
    <reference-listener ref="composer" bind-method="followTopology"/>
  </reference-list>
</blueprint>
