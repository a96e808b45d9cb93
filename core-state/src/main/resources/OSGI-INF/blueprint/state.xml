<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0"
           xmlns:cm="http://aries.apache.org/blueprint/xmlns/blueprint-cm/v1.1.0"
           xmlns:ext="http://aries.apache.org/blueprint/xmlns/blueprint-ext/v1.0.0">

  <ext:property-placeholder placeholder-prefix="$[" placeholder-suffix="]"/>
  <cm:property-placeholder persistent-id="org.netengine">
    <cm:default-properties>
      <cm:property name="stateFolder" value=""/>
    </cm:default-properties>
  </cm:property-placeholder>

  <bean id="store" class="org.netengine.state.JournalFolder" factory-method="within">
    <argument value="${stateFolder}"/>
    <argument value="$[karaf.data]/netengine"/>
  </bean>

  <service ref="store" interface="org.netengine.api.state.StateStore"/>
</blueprint>
