package org.netengine.launcher.demo;

import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/** An emulated host. Its number is its port on the switch, and ends its addresses. */
record DemoHost(int number) {
  private static final int CLIENT_PORT = 40_000;

  Packet arpRequest(DemoHost target) {
    return frame("ff:ff:ff:ff:ff:ff", arp(1, target));
  }

  Packet arpReply(DemoHost asker) {
    return frame(asker.mac(), arp(2, asker) + ",arp_tha=" + asker.mac());
  }

  Packet request(DemoHost server, int port) {
    return tcp(CLIENT_PORT, server, port);
  }

  Packet response(DemoHost client, int port) {
    return tcp(port, client, CLIENT_PORT);
  }

  private String arp(int operation, DemoHost target) {
    return "eth_type=0x806,arp_op=%s,arp_sha=%s,arp_spa=%s,arp_tpa=%s"
        .formatted(operation, mac(), ip(), target.ip());
  }

  private Packet tcp(int fromPort, DemoHost to, int toPort) {
    return frame(
        to.mac(),
        "eth_type=0x800,ip_proto=6,ipv4_src=%s,ipv4_dst=%s,tcp_src=%s,tcp_dst=%s"
            .formatted(ip(), to.ip(), fromPort, toPort));
  }

  private Packet frame(String destination, String content) {
    return Packets.parse(
        "in_port=%s,eth_src=%s,eth_dst=%s,%s".formatted(number, mac(), destination, content));
  }

  private String mac() {
    return "02:00:00:00:00:0" + number;
  }

  private String ip() {
    return "10.0.0." + number;
  }

  @Override
  public String toString() {
    return "h" + number;
  }
}
