package org.netengine.apps.firewall;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.netengine.apps.RecordingSwitch;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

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

  private static Optional<FlowMod> lookUp(RecordingSwitch sw, Packet packet) {
    return sw.flowMods().stream()
        .filter(
            rule -> rule.command() == FlowMod.Command.ADD && rule.match().matches(packet.headers()))
        .max(Comparator.comparingInt(FlowMod::priority));
  }

  private static boolean drops(Firewall firewall, RecordingSwitch sw, Packet packet) {
    if (lookUp(sw, packet).filter(rule -> rule.instructions().apply().isEmpty()).isPresent()) {
      return true;
    }
    sw.packetOuts().clear();
    firewall.packetIn(sw, PacketIn.of(packet));
    assertThat(sw.packetOuts()).allMatch(out -> out.actions().isEmpty());
    return !sw.packetOuts().isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void exactlyThePacketsWhoseFirstRuleDeniesAreDropped(Version version, @TempDir Path folder)
      throws IOException {
    for (int round = 0; round < 200; round++) {
      String text =
          Stream.generate(this::randomRule).limit(4).collect(Collectors.joining())
              + oneOf("default allow", "default deny");
      List<FirewallRule> rules = RuleFile.read(Files.writeString(folder.resolve("rules"), text));
      Firewall firewall = new Firewall(rules);
      RecordingSwitch sw = new RecordingSwitch(version);
      firewall.switchUp(sw);
      for (int i = 0; i < 60; i++) {
        Packet packet = randomPacket();
        assertThat(drops(firewall, sw, packet))
            .as("%s under%n%s", packet, text)
            .isEqualTo(denies(rules, packet));
      }
    }
  }

  @Test
  void whatOpenFlow10CannotTellApartIsAlwaysAskedAbout() {
    Match web = Match.parse("eth_type=0x86dd,ip_proto=6,tcp_dst=80");
    Firewall firewall =
        new Firewall(List.of(new FirewallRule(true, web), new FirewallRule(false, Match.ALL)));
    RecordingSwitch sw = new RecordingSwitch(Version.OF_10);
    firewall.switchUp(sw);
    FlowMod rule = lookUp(sw, Packets.parse(web.toString())).orElseThrow();
    assertThat(rule.match() + " " + rule.instructions())
        .isEqualTo("eth_type=0x86dd output:controller");
  }
}
