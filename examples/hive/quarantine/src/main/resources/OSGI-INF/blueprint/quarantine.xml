<?xml version="1.0" encoding="UTF-8"?>
<blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0">
  <service interface="org.netengine.api.hive.HiveApplication">
    <bean class="example.Quarantine"/>
  </service>
</blueprint>
