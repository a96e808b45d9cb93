<?xml version="1.0" encoding="UTF-8"?>
<property-edits xmlns="http://karaf.apache.org/tools/property-edits/1.0.0">
  <edits>
    <!-- Bundles come from the distribution alone: never from the network or the user's Maven repository. -->
    <edit>
      <file>org.ops4j.pax.url.mvn.cfg</file>
      <operation>put</operation>
      <key>org.ops4j.pax.url.mvn.repositories</key>
      <value>${karaf.home.uri}system@id=system@snapshots</value>
    </edit>
    <edit>
      <file>org.ops4j.pax.url.mvn.cfg</file>
      <operation>put</operation>
      <key>org.ops4j.pax.url.mvn.localRepository</key>
      <value>${karaf.data}/repository</value>
    </edit>

    <!-- The launcher locks the state folder and stops Karaf, so no lock and no shutdown port are needed. -->
    <edit>
      <file>custom.properties</file>
      <operation>put</operation>
      <key>karaf.lock</key>
      <value>false</value>
    </edit>
    <edit>
      <file>custom.properties</file>
      <operation>put</operation>
      <key>karaf.shutdown.port</key>
      <value>-1</value>
    </edit>
    <edit>
      <file>custom.properties</file>
      <operation>put</operation>
      <key>karaf.lock.delay</key>
      <value>100</value>
    </edit>
    <edit>
      <file>custom.properties</file>
      <operation>put</operation>
      <key>karaf.shutdown.timeout</key>
      <value>20000</value>
    </edit>
    <edit>
      <file>system.properties</file>
      <operation>put</operation>
      <key>karaf.name</key>
      <value>netengine</value>
    </edit>

    <!-- Plug-in bundles go in the state folder, beside the folder that each run makes anew. -->
    <edit>
      <file>org.apache.felix.fileinstall-deploy.cfg</file>
      <operation>put</operation>
      <key>felix.fileinstall.dir</key>
      <value>${karaf.base}/../deploy</value>
    </edit>
  </edits>
</property-edits>
