<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0"
           xmlns:ext="http://aries.apache.org/blueprint/xmlns/blueprint-ext/v1.0.0">

  <ext:property-placeholder placeholder-prefix="$[" placeholder-suffix="]"/>
  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="host" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
      <cm:property name="moduleFolder" value=""/>
      <cm:property name="stateFolder" value=""/>
      <cm:property name="startModules" value="false"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="access" interface="org.netengine.netip.access.Access"/>

  <bean id="loader" class="org.netengine.loader.ProcessLoader" destroy-method="close">
    <argument>
      <bean class="org.netengine.loader.CommandLines">
        <argument value="${host}"/>
        <argument value="${portOffset}"/>
      </bean>
    </argument>
    <argument value="${moduleFolder}"/>
    <argument value="${stateFolder}"/>
    <argument value="$[karaf.data]/netengine"/>
    <argument value="${startModules}"/>
    <argument ref="access"/>
  </bean>

  <service ref="loader" interface="org.netengine.api.plugin.ModuleLoader"/>
</blueprint>
