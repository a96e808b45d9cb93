<Topology xmlns="http://netide.eu/schemas/topologyspecification/v1">
  <Hosts>
    <Host id="client" mac="02:00:00:00:00:01" ip="10.0.0.1"/>
    <Host id="web" mac="02:00:00:00:00:03" ip="10.0.0.3"/>
  </Hosts>
  <Switches>
    <Switch id="modern" dpid="1"/>
    <Switch id="legacy" dpid="2"/>
  </Switches>
  <Links>
    <Link src="client" dst="modern" dst_port="1"/>
    <Link src="web" dst="modern" dst_port="3"/>
    <Link src="modern" src_port="9" dst="legacy" dst_port="9"/>
  </Links>
</Topology>
