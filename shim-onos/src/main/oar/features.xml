<?xml version="1.0" encoding="UTF-8"?>
<features xmlns="http://karaf.apache.org/xmlns/features/v1.2.0" name="netengine-shim-@version@">
  <feature name="netengine-shim" version="@version@" description="@description@">
    <feature>onos-api</feature>
    <bundle>mvn:org.netengine/shim-onos/@version@</bundle>
  </feature>
</features>
