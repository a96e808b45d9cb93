package org.netengine.apps.firewall;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.netengine.apps.RecordingSwitch;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Outcome;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Surroundings;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

class FirewallTest {
  private final Random random = new Random(1);

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String randomRule() {
    String address =
        oneOf(
            "any",
            "any",
            "10.0.0.0/24",
            "10.0.1.1",
            "10.0.0.1/255.255.0.255",
            "::1",
            "02:00:00:00:00:01");
    String port = oneOf("", " port 22", " port 22,80");
    String selector =
        oneOf(
            "tcp from " + address + " to any" + port,
            "udp to " + address + port,
            "sctp from " + address + port,
            "icmp to " + address,
            "from " + address,
            "arp",
            "arp from 10.0.0.0/24",
            "ipv6");
    return oneOf("allow ", "deny ") + selector + "\n";
  }

  private Packet randomPacket() {
    String ipv4 = oneOf("10.0.0.1", "10.0.0.2", "10.0.1.1");
    String ports = "_src=" + oneOf("22", "80") + ",%1$s_dst=" + oneOf("22", "80", "81");
    String transport =
        oneOf(
            "6,tcp" + ports.formatted("tcp"),
            "17,udp" + ports.formatted("udp"),
            "132,sctp" + ports.formatted("sctp"),
            "1",
            "58");
    String network =
        oneOf(
            "0x800,ipv4_src="
                + ipv4
                + ",ipv4_dst="
                + oneOf("10.0.0.1", "10.0.1.1")
                + ",ip_proto="
                + transport,
            "0x86dd,ipv6_src="
                + oneOf("::1", "::2")
                + ",ipv6_dst="
                + oneOf("::1", "::2")
                + ",ip_proto="
                + transport,
            "0x806,arp_spa=" + ipv4,
            "0x88cc");
    return Packets.parse(
        "in_port=1,eth_src=02:00:00:00:00:0" + oneOf("1", "2") + ",eth_type=" + network);
  }

  private static boolean denies(List<FirewallRule> rules, Packet packet) {
    return !rules.stream()
        .filter(rule -> rule.match().matches(packet.headers()))
        .findFirst()
        .orElseThrow()
        .allows();
  }

  @Test
  void deniedPacketsAreDroppedAndAllOthersMiss(@TempDir Path folder) throws IOException {
    for (int round = 0; round < 200; round++) {
      String text =
          Stream.generate(this::randomRule).limit(4).collect(Collectors.joining())
              + oneOf("default allow", "default deny");
      List<FirewallRule> rules = RuleFile.read(Files.writeString(folder.resolve("rules"), text));
      RecordingSwitch sw = new RecordingSwitch(Version.OF_13);
      new Firewall(rules).switchUp(sw);
      Pipeline tables = new Pipeline(new Pipeline.Listener() {}, 1000);
      sw.flowMods().forEach(command -> tables.apply(command, Version.OF_13, 0));

      for (int i = 0; i < 60; i++) {
        Packet packet = randomPacket();
        Outcome outcome = tables.process(TracedPacket.of(packet, new Trace()), Surroundings.NONE);

        assertThat(outcome.copies()).isEmpty();
        assertThat(outcome.punt() == null ? "drop" : outcome.punt().miss() ? "miss" : "ask")
            .as("%s under%n%s", packet, text)
            .isEqualTo(denies(rules, packet) ? "drop" : "miss");
      }
    }
  }
}
