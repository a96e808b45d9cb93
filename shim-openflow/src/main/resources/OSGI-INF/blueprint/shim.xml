<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="host" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
      <cm:property name="builtInShim" value="true"/>
      <cm:property name="switchLimit" value="16384"/>
      <cm:property name="tlsCertificate" value=""/>
      <cm:property name="tlsKey" value=""/>
      <cm:property name="tlsAuthority" value=""/>
      <cm:property name="allowInsecure" value="false"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="network" interface="org.netengine.api.network.Network"/>

  <service ref="shim" interface="org.netengine.api.network.SwitchDialer"/>

  <bean id="shim" class="org.netengine.shim.openflow.BuiltInShim" destroy-method="close">
    <argument value="${builtInShim}"/>
    <argument value="${host}"/>
    <argument value="${portOffset}"/>
    <argument ref="network"/>
    <argument>
      <bean class="org.netengine.shim.openflow.SwitchAdmission" factory-method="of">
        <argument value="${tlsCertificate}"/>
        <argument value="${tlsKey}"/>
        <argument value="${tlsAuthority}"/>
        <argument value="${switchLimit}"/>
      </bean>
    </argument>
    <argument value="${allowInsecure}"/>
  </bean>
</blueprint>
