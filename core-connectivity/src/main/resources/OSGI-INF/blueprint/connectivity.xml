<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="host" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
      <cm:property name="keyFolder" value=""/>
      <cm:property name="allowInsecure" value="false"/>
      <cm:property name="cluster" value=""/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="store" interface="org.netengine.api.state.StateStore"/>
  <reference-list id="clustering" interface="org.netengine.api.cluster.Clustering" availability="optional"/>

  <bean id="access" class="org.netengine.netip.access.Keyring" factory-method="configured">
    <argument value="${host}"/>
    <argument value="${keyFolder}"/>
    <argument value="${allowInsecure}"/>
  </bean>

  <bean id="network" class="org.netengine.connectivity.ZeroMqNetwork" factory-method="stored"
        init-method="start" destroy-method="close">
    <argument value="${host}"/>
    <argument value="${portOffset}"/>
    <argument ref="access"/>
    <argument ref="store"/>
  </bean>

  <bean class="org.netengine.connectivity.MessageFeed" destroy-method="close">
    <argument ref="network"/>
    <argument value="${host}"/>
    <argument value="${portOffset}"/>
    <argument ref="access"/>
  </bean>

  <service ref="access" interface="org.netengine.netip.access.Access"/>
  <service interface="org.netengine.api.network.Network">
    <bean factory-ref="network" factory-method="within">
      <argument value="${cluster}"/>
      <argument ref="clustering"/>
    </bean>
  </service>
</blueprint>
