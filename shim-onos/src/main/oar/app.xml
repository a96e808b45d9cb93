<?xml version="1.0" encoding="UTF-8"?>
<app name="org.netengine.shim" origin="NetEngine" version="@version@" title="NetEngine shim" category="Integration"
     featuresRepo="mvn:org.netengine/shim-onos/@version@/xml/features" features="netengine-shim"
     apps="org.onosproject.openflow-base">
  <description>@description@</description>
  <artifact>mvn:org.netengine/shim-onos/@version@</artifact>
</app>
