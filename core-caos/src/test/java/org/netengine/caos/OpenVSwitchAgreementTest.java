package org.netengine.caos;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Group;
import org.netengine.testing.Egress;
import org.netengine.testing.OpenVSwitch;

/**
 * Two modules with random tables, in a sequence, do what two bridges of Open vSwitch do that hold
 * those tables and are cabled one behind the other. No model of ours has a say in what is right.
 */
@Timeout(600)
class OpenVSwitchAgreementTest {
  /** For a longer search, run with -Dpipelines=1000. */
  private static final int SEEDS = Integer.getInteger("pipelines", 20);

  private static final List<String> PROTOCOLS = List.of("tcp", "tcp", "udp", "icmp", "tcp6", "arp");
  private static final int GROUPS = 3;

  @AutoClose private static final OpenVSwitch OVS = OvsConnection.startSwitch();

  private Random random;

  @ParameterizedTest
  @CsvSource({"STANDING,OF_13,1", "CACHED,OF_13,1", "STANDING,OF_14,2", "CACHED,OF_13,2"})
  void theSameFramesLeave(OvsBed.Setup setup, Version version, int tagDepth) throws IOException {
    OVS.vsctl("set", "Open_vSwitch", ".", "other_config:vlan-limit=" + tagDepth);
    try (OvsBed first = new OvsBed(OVS, OvsBed.Setup.BARE, version);
        OvsBed second = new OvsBed(OVS, OvsBed.Setup.BARE, version);
        OvsBed composed = new OvsBed(OVS, setup, version)) {
      int forwarded = 0;
      for (int seed = 0; seed < SEEDS; seed++) {
        random = new Random(seed * 0x9E3779B97F4A7C15L + setup.ordinal() + 2 * tagDepth);
        for (OvsBed reference : List.of(first, second)) {
          byte[][] commands = tables(version, reference == second).toArray(byte[][]::new);
          reference.send(commands);
          assertThat(reference.errors()).as("the bare switch's errors, seed %d", seed).isEmpty();
          Stream.of(commands).forEach((reference == first ? composed.module : composed.next)::send);
        }
        composed.settle();
        for (int i = 0; i < 12; i++) {
          byte[] frame = frame();
          Set<Egress> expected = new HashSet<>();
          first.frames(frame).forEach(copy -> expected.addAll(second.frames(copy.frame())));
          for (String which : List.of("first", "second")) {
            assertThat(new HashSet<>(composed.frames(frame)))
                .as(explanation(seed, which, frame, first, second, composed))
                .isEqualTo(expected);
          }
          forwarded += expected.isEmpty() ? 0 : 1;
        }
      }
      assertThat(composed.errors()).isEmpty();
      assertThat(composed.bed.counts()).doesNotContainKeys("switch_error", "command_refused");
      assertThat(forwarded).as("packets forwarded").isGreaterThan(2 * SEEDS);
    }
  }

  private static Supplier<String> explanation(
      int seed, String which, byte[] frame, OvsBed... beds) {
    return () ->
        "seed %d, the %s packet %s, under%n%s"
            .formatted(
                seed,
                which,
                HexFormat.of().formatHex(frame),
                Stream.of(beds)
                    .map(
                        bed ->
                            String.join("\n", bed.connection.bridge.flows())
                                + "\n"
                                + bed.connection.bridge.ofctl("dump-groups"))
                    .collect(Collectors.joining("\n")));
  }

  private <T> T pick(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private boolean oneIn(int n) {
    return random.nextInt(n) == 0;
  }

  private byte[] frame() {
    String protocol = pick(PROTOCOLS);
    boolean ipv4 = !protocol.equals("tcp6") && !protocol.equals("arp");
    byte[] frame =
        Frames.of(
            protocol
                + (protocol.equals("tcp6") ? "" : ",nw_dst=10.0.0." + pick(List.of(1, 2)))
                + switch (protocol) {
                  case "icmp" -> ",icmp_type=" + pick(List.of(0, 8));
                  case "arp" -> ",nw_proto=1";
                  default -> ",tp_src=4000,tp_dst=" + pick(List.of(22, 80));
                });
    if (ipv4 && oneIn(6)) {
      frame = Frames.withTtl(frame, 1 + random.nextInt(2));
    }
    if (ipv4 && oneIn(3)) {
      frame =
          oneIn(2)
              ? Frames.laterFragment(frame)
              : withoutPorts(Frames.firstFragment(frame), protocol);
    }
    for (int tags = pick(List.of(0, 0, 1, 1, 2)); tags > 0; tags--) {
      frame =
          Frames.tagged(
              oneIn(2) ? EtherType.VLAN : EtherType.SERVICE_VLAN, 5 + random.nextInt(2), frame);
    }
    return frame;
  }

  /** The engine drops a first fragment whose real ports a rule drops, and Open vSwitch does not. */
  private static byte[] withoutPorts(byte[] fragment, String protocol) {
    Edit edit =
        Edit.set(
            protocol.equals("icmp")
                ? Field.ICMPV4_TYPE
                : protocol.equals("tcp") ? Field.TCP_DST : Field.UDP_DST,
            0);
    return new Packet(fragment, 1).rewritten(Rewrite.NONE.then(edit)).bytes();
  }

  /** Every way through them ends in an output or a drop, as only those show on a bare switch. */
  private List<byte[]> tables(Version version, boolean last) {
    List<byte[]> commands =
        new ArrayList<>(
            List.of(
                FlowMod.delete(Match.ALL).encode(version, 0),
                GroupMod.deleting(Group.ALL).encode(version, 0)));
    IntStream.rangeClosed(1, GROUPS).forEach(id -> commands.add(group(id).encode(version, 0)));
    for (int table = 0; table < 2; table++) {
      for (int priority = 0; priority < 6; priority++) {
        commands.add(rule(table, priority, last).encode(version, 0));
      }
    }
    return commands;
  }

  private GroupMod group(int id) {
    Group.Type type = pick(List.of(Group.Type.ALL, Group.Type.FAST_FAILOVER));
    boolean watches = type == Group.Type.FAST_FAILOVER;
    Supplier<Group.Bucket> bucket =
        () ->
            new Group.Bucket(
                0,
                watches ? pick(List.of(2, 9, 9)) : Port.ANY,
                watches && oneIn(2) ? random.nextInt(id) : Group.ANY,
                oneIn(2)
                    ? List.of(output())
                    : List.of(Edit.set(Field.ETH_DST, 7 + random.nextInt(2)), output()));
    return new GroupMod(
        GroupMod.Command.ADD, id, type, Stream.generate(bucket).limit(random.nextInt(3)).toList());
  }

  private Action output() {
    return Action.output(2 + random.nextInt(3));
  }

  private FlowMod rule(int table, int priority, boolean last) {
    String protocol = priority == 0 || oneIn(4) ? "" : pick(PROTOCOLS);
    String tag =
        priority == 0 ? "" : pick(List.of("", "", "dl_vlan=0xffff", "dl_vlan=5", "dl_vlan=6"));
    boolean ipv4 = List.of("tcp", "udp", "icmp").contains(protocol);
    boolean ports = protocol.startsWith("tcp") && oneIn(2);
    String match =
        String.join(
            ",",
            protocol,
            tag,
            ipv4 && oneIn(3) ? "nw_dst=10.0.0.1" : "",
            ports ? "tp_dst=" + pick(List.of(22, 80)) : "",
            protocol.equals("icmp") && oneIn(2) ? "icmp_type=" + pick(List.of(0, 8)) : "",
            priority > 0 && oneIn(6) ? "dl_dst=00:00:00:00:00:07" : "");
    List<Action> actions = new ArrayList<>();
    if (priority == 0 || !oneIn(5)) {
      if (ipv4 && oneIn(3)) {
        actions.add(new Edit.DecrementTtl(Layer.IP));
      }
      if (ipv4 && oneIn(3)) {
        actions.add(Edit.set(Field.IPV4_DST, 0x0A000001 + random.nextInt(2)));
      }
      if (ports && oneIn(2)) {
        actions.add(Edit.set(Field.TCP_DST, pick(List.of(22, 80))));
      }
      if (!tag.isEmpty() && oneIn(2)) {
        actions.addAll(retagging(tag, table == 1 && last));
      }
      if (table == 0 && oneIn(2)) {
        return FlowMod.of(
            FlowMod.Command.ADD,
            FlowSyntax.match(match),
            priority,
            new Instructions(0, actions, false, List.of(), 0, 0, 1));
      }
      actions.add(oneIn(4) ? new Action.ToGroup(1 + random.nextInt(GROUPS)) : output());
    }
    return FlowMod.add(FlowSyntax.match(match), priority, actions).withTable(table);
  }

  /** A pushed tag hides nothing from a later module, so only the last may push one onto another. */
  private List<Action> retagging(String tag, boolean mayPush) {
    Edit id = Edit.set(Field.VLAN_VID, 5 + random.nextInt(2));
    if (tag.endsWith("ffff")) {
      return mayPush ? List.of(new Edit.Push(EtherType.VLAN), id) : List.of();
    }
    return List.of(oneIn(3) ? id : new Edit.PopVlan());
  }
}
