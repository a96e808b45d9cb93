<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0">

  <cm:property-placeholder persistent-id="org.netengine" placeholder-prefix="$paths{">
    <cm:default-properties>
      <cm:property name="host" value="127.0.0.1"/>
      <cm:property name="portOffset" value="0"/>
    </cm:default-properties>
  </cm:property-placeholder>

  <reference id="access" interface="org.netengine.netip.access.Access"/>

  <bean id="paths" class="org.netengine.globalfib.paths.PathService" destroy-method="close">
    <argument ref="network"/>
    <argument ref="router"/>
    <argument ref="store"/>
    <argument ref="topology"/>
  </bean>

  <bean id="sharedRules" class="org.netengine.globalfib.paths.SharedRules" destroy-method="close">
    <argument ref="paths"/>
    <argument ref="network"/>
  </bean>

  <service ref="sharedRules" interface="org.netengine.api.paths.EndToEndRules"/>
  <service interface="org.netengine.api.plugin.ModuleLoader">
    <bean class="org.netengine.globalfib.paths.PathLoader">
      <argument value="$paths{host}"/>
      <argument value="$paths{portOffset}"/>
      <argument ref="access"/>
      <argument ref="paths"/>
    </bean>
  </service>
</blueprint>
