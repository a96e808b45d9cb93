<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="host" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="access" interface="org.netengine.netip.access.Access"/>

  <bean id="loader" class="org.netengine.backend.openflow.ControllerLoader" destroy-method="close">
    <argument value="${host}"/>
    <argument value="${portOffset}"/>
    <argument ref="access"/>
  </bean>

  <service ref="loader" interface="org.netengine.api.plugin.ModuleLoader"/>
</blueprint>
