package org.netengine.caos;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.netengine.api.spec.Condition;
import org.netengine.api.spec.EmptyResult;
import org.netengine.api.spec.Event;
import org.netengine.api.spec.ModuleSpec;
import org.netengine.api.spec.Node;
import org.netengine.api.spec.Policy;
import org.netengine.api.spec.Specification;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.IpProtocol;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.flow.table.Group;
import org.netengine.netip.DatapathId;

/** Draws specifications, rules and packets from a universe small enough for them to meet often. */
final class RandomNetwork {
  static final List<String> MODULES = List.of("a", "b", "c", "d");

  /** The others answer when they are asked. Only these may have their silence ignored. */
  static final List<String> SILENT_MODULES = MODULES.subList(0, 2);

  /** Each module has groups and meters with the ids from 1 to this. */
  static final int IDS = 2;

  static final int IDLE_SECONDS = 40;

  private final Random random;

  /** Whether there are fragments, or else rules that set a port, which a later fragment lacks. */
  private final boolean fragments;

  RandomNetwork(long seed) {
    random = new Random(seed);
    fragments = random.nextInt(3) == 0;
  }

  boolean oneIn(int n) {
    return random.nextInt(n) == 0;
  }

  <T> T pick(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private <T> List<T> some(int least, int most, Supplier<T> draw) {
    return Stream.generate(draw).limit(least + random.nextInt(most - least + 1)).toList();
  }

  private long address() {
    return pick(List.of(0x0A000001L, 0x0A000002L, 0x0A000101L, 0x0B000001L));
  }

  private long port() {
    return pick(List.of(22L, 80L));
  }

  Packet packet() {
    Packet packet = untagged();
    byte[] frame = packet.bytes();
    if (fragments && Layer.IPV4.isIn(packet) && oneIn(2)) {
      frame = oneIn(2) ? Frames.firstFragment(frame) : Frames.laterFragment(frame);
    }
    for (int tags = oneIn(3) ? 1 + random.nextInt(2) : 0; tags > 0; tags--) {
      frame =
          Frames.tagged(
              oneIn(4) ? EtherType.SERVICE_VLAN : EtherType.VLAN, 5 + random.nextInt(2), frame);
    }
    return new Packet(frame, packet.inPort());
  }

  private Packet untagged() {
    Bits.Builder headers =
        new Bits.Builder()
            .set(Field.IN_PORT, 1 + random.nextInt(2))
            .set(Field.ETH_SRC, 9)
            .set(Field.ETH_DST, 1 + random.nextInt(2));

    if (oneIn(8)) {
      headers.set(Field.ETH_TYPE, EtherType.ARP).set(Field.ARP_OP, 1).set(Field.ARP_TPA, address());
    } else {
      headers
          .set(Field.IP_PROTO, oneIn(4) ? IpProtocol.UDP : IpProtocol.TCP)
          .set(Field.TCP_SRC, port())
          .set(Field.TCP_DST, port());
      if (oneIn(8)) {
        headers.set(Field.ETH_TYPE, EtherType.IPV6).set(Field.IPV6_DST, 1, address());
      } else {
        headers
            .set(Field.ETH_TYPE, EtherType.IPV4)
            .set(Field.IPV4_SRC, address())
            .set(Field.IPV4_DST, address());
      }
    }
    return Packets.of(headers.build(), new byte[4]);
  }

  Match match() {
    Match.Builder match = Match.builder();
    if (oneIn(6)) {
      match.exact(Field.IN_PORT, 1 + random.nextInt(2));
    }
    if (oneIn(4)) {
      match.masked(Field.ETH_DST, 1 + random.nextInt(2), oneIn(2) ? -1 : 1);
    }
    if (oneIn(8)) {
      match.exact(Field.VLAN_VID, oneIn(2) ? 0 : Field.VLAN_PRESENT | 5);
    }
    if (oneIn(10)) {
      match
          .exact(Field.ETH_TYPE, EtherType.IPV6)
          .exact(Field.IP_PROTO, IpProtocol.TCP)
          .exact(Field.TCP_DST, port());
    } else if (!oneIn(3)) {
      match.exact(Field.ETH_TYPE, EtherType.IPV4);
      match.masked(
          oneIn(3) ? Field.IPV4_SRC : Field.IPV4_DST,
          address(),
          -1L << pick(List.of(0, 8, 24, 32)));
      if (oneIn(3)) {
        boolean tcp = !oneIn(4);
        match
            .exact(Field.IP_PROTO, tcp ? IpProtocol.TCP : IpProtocol.UDP)
            .exact(tcp ? Field.TCP_DST : Field.UDP_DST, port());
      }
    }
    return match.build();
  }

  FlowMod rule() {
    int table = oneIn(5) ? 1 : 0;
    Match match =
        table == 1 && oneIn(2)
            ? match().toBuilder().exact(Field.METADATA, random.nextInt(2)).build()
            : match();
    List<Action> actions = some(0, 3, this::actions).stream().flatMap(List::stream).toList();
    Instructions instructions =
        table == 0 && oneIn(5)
            ? new Instructions(0, actions, false, List.of(), random.nextInt(2), -1, 1)
            : Instructions.applying(actions);
    return FlowMod.of(FlowMod.Command.ADD, match, 1 + random.nextInt(4), instructions)
        .withTable(table);
  }

  /** A rule that may also use a group or a meter, and may time out. */
  FlowMod richRule() {
    FlowMod plain = rule();
    Instructions it = plain.instructions();
    List<Action> actions = new ArrayList<>(it.apply());
    if (oneIn(5)) {
      actions.add(random.nextInt(actions.size() + 1), new Action.ToGroup(1 + random.nextInt(IDS)));
    }
    Instructions rich =
        new Instructions(
            oneIn(8) ? 1 + random.nextInt(IDS) : 0,
            actions,
            false,
            List.of(),
            it.metadata(),
            it.metadataMask(),
            it.nextTable());
    return FlowMod.of(FlowMod.Command.ADD, plain.match(), plain.priority(), rich)
        .withTable(plain.table())
        .withTimeouts(oneIn(6) ? IDLE_SECONDS : 0, oneIn(6) ? 1 + random.nextInt(2) : 0);
  }

  GroupMod group(GroupMod.Command command, int id) {
    Group.Type type = oneIn(2) ? Group.Type.ALL : Group.Type.FAST_FAILOVER;
    boolean watches = type == Group.Type.FAST_FAILOVER;
    return new GroupMod(
        command,
        id,
        type,
        some(
            0,
            2,
            () -> {
              Action output = Action.output(2 + random.nextInt(3));
              return new Group.Bucket(
                  0,
                  watches ? 3 + random.nextInt(2) : Port.ANY,
                  watches && oneIn(3) ? id - 1 : Group.ANY,
                  oneIn(2)
                      ? List.of(output)
                      : List.of(Edit.set(Field.ETH_DST, 1 + random.nextInt(2)), output));
            }));
  }

  private List<Action> actions() {
    return switch (random.nextInt(14)) {
      case 0 -> List.of(Edit.set(Field.ETH_DST, 1 + random.nextInt(2)));
      case 1 -> List.of(Edit.set(Field.IPV4_DST, address()));
      case 2 -> List.of(Edit.set(Field.IPV4_SRC, address()));
      case 3 -> fragments ? List.of() : List.of(Edit.set(Field.TCP_DST, port()));
      case 4 -> List.of(new Edit.PopVlan());
      // Popping first keeps to one tag, which is as deep as a switch looks.
      case 5 ->
          List.of(
              new Edit.PopVlan(),
              new Edit.Push(EtherType.VLAN),
              Edit.set(Field.VLAN_VID, 5 + random.nextInt(2)));
      case 6 -> List.of(new Edit.DecrementTtl(Layer.IP));
      case 7 -> List.of(Action.output(Port.FLOOD));
      default -> List.of(Action.output(2 + random.nextInt(3)));
    };
  }

  Specification specification() {
    List<ModuleSpec> modules =
        MODULES.stream()
            .map(
                name ->
                    new ModuleSpec(
                        name,
                        Optional.empty(),
                        true,
                        oneIn(2),
                        false,
                        emptyResult(name),
                        oneIn(6) ? condition() : Condition.ALWAYS,
                        List.of(),
                        Optional.empty(),
                        Optional.empty()))
            .toList();
    // A second call keeps the switch out of direct mode, where the modules' own rules would be.
    Node root =
        new Node.Sequence(
            List.of(
                node(3),
                new Node.Call(
                    pick(SILENT_MODULES), false, Optional.of(EmptyResult.IGNORE), condition())));
    return new Specification(
        "random",
        "",
        modules,
        new Node.Branch(conditionOn(Match.parse("eth_src=00:00:00:00:00:09")), root, root));
  }

  private EmptyResult emptyResult(String module) {
    if (!SILENT_MODULES.contains(module)) {
      return oneIn(4) ? EmptyResult.DROP : EmptyResult.ABSTAIN;
    }
    return pick(
        List.of(
            EmptyResult.ABSTAIN,
            EmptyResult.ABSTAIN,
            EmptyResult.IGNORE,
            EmptyResult.IGNORE,
            EmptyResult.DROP));
  }

  private static Condition conditionOn(Match match) {
    return new Condition(Optional.empty(), Optional.empty(), List.of(match));
  }

  private Condition condition() {
    return new Condition(
        oneIn(10) ? Optional.of(Set.of(new DatapathId(1 + random.nextInt(2)))) : Optional.empty(),
        oneIn(6) ? Optional.of(Set.of(Event.FLOW_MOD)) : Optional.empty(),
        some(1, 2, this::match));
  }

  private Node node(int depth) {
    String module = pick(MODULES);
    return switch (depth == 0 ? 0 : random.nextInt(6)) {
      case 0 ->
          new Node.Call(
              module,
              oneIn(5),
              oneIn(5) ? Optional.of(emptyResult(module)) : Optional.empty(),
              oneIn(6) ? condition() : Condition.ALWAYS);
      case 1 -> new Node.Sequence(some(1, 3, () -> node(depth - 1)));
      case 2 ->
          new Node.Branch(
              condition(),
              node(depth - 1),
              oneIn(3) ? new Node.Sequence(List.of()) : node(depth - 1));
      default ->
          new Node.Parallel(
              pick(List.of(Policy.values())),
              Optional.empty(),
              some(2, 3, () -> new Node.Arm(random.nextInt(3), node(random.nextInt(depth)))));
    };
  }
}
