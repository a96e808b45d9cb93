<?xml version="1.0" encoding="UTF-8"?>
<!-- Two cores, two pairs of distribution switches, and two racks for each pair. -->
<Topology xmlns="http://netide.eu/schemas/topologyspecification/v1">
  <Hosts>
    <Host id="h1" mac="00:00:00:00:00:01" ip="10.0.0.1"/>
    <Host id="h2" mac="00:00:00:00:00:02" ip="10.0.0.2"/>
    <Host id="h3" mac="00:00:00:00:00:03" ip="10.0.0.3"/>
    <Host id="h4" mac="00:00:00:00:00:04" ip="10.0.0.4"/>
  </Hosts>
  <Switches>
    <Switch id="rack1" dpid="1"/>
    <Switch id="rack2" dpid="2"/>
    <Switch id="rack3" dpid="3"/>
    <Switch id="rack4" dpid="4"/>
    <Switch id="dist1" dpid="5"/>
    <Switch id="dist2" dpid="6"/>
    <Switch id="dist3" dpid="7"/>
    <Switch id="dist4" dpid="8"/>
    <Switch id="core1" dpid="9"/>
    <Switch id="core2" dpid="10"/>
  </Switches>
  <Links>
    <Link src="h1" dst="rack1" dst_port="1"/>
    <Link src="h2" dst="rack2" dst_port="1"/>
    <Link src="h3" dst="rack3" dst_port="1"/>
    <Link src="h4" dst="rack4" dst_port="1"/>
    <Link src="rack1" src_port="2" dst="dist1" dst_port="1"/>
    <Link src="rack1" src_port="3" dst="dist2" dst_port="1"/>
    <Link src="rack2" src_port="2" dst="dist1" dst_port="2"/>
    <Link src="rack2" src_port="3" dst="dist2" dst_port="2"/>
    <Link src="rack3" src_port="2" dst="dist3" dst_port="1"/>
    <Link src="rack3" src_port="3" dst="dist4" dst_port="1"/>
    <Link src="rack4" src_port="2" dst="dist3" dst_port="2"/>
    <Link src="rack4" src_port="3" dst="dist4" dst_port="2"/>
    <Link src="dist1" src_port="3" dst="core1" dst_port="1"/>
    <Link src="dist1" src_port="4" dst="core2" dst_port="1"/>
    <Link src="dist2" src_port="3" dst="core1" dst_port="2"/>
    <Link src="dist2" src_port="4" dst="core2" dst_port="2"/>
    <Link src="dist3" src_port="3" dst="core1" dst_port="3"/>
    <Link src="dist3" src_port="4" dst="core2" dst_port="3"/>
    <Link src="dist4" src_port="3" dst="core1" dst_port="4"/>
    <Link src="dist4" src_port="4" dst="core2" dst_port="4"/>
  </Links>
</Topology>
