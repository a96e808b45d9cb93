package org.netengine.globalfib.flows;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.caos.datapath.Limits;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.match.EtherType;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.FlowSyntax;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;
import org.netengine.netip.DatapathId;

/** A random network under a random composition, with few enough values for its rules to meet. */
public final class RandomScenario {
  private static final List<String> COMPOSITIONS =
      List.of(
          "<ModuleCall module='a'/>",
          "<ModuleCall module='a'/><ModuleCall module='b'/>",
          "<ParallelCall resolutionPolicy='POLICY'><ModuleCall module='a' priority='2'/>"
              + "<ModuleCall module='b' allowVetoResult='true'/></ParallelCall>",
          "<ModuleCall module='b'><CallCondition ethType='IPv4'/></ModuleCall>"
              + "<Branch><BranchCondition tcpDst='80'/><If><ModuleCall module='a'/></If>"
              + "<Else><ModuleCall module='b'/></Else></Branch>",
          "<ModuleCall module='a' dpid='1'/><ModuleCall module='b'/>");
  private static final List<String> ADDRESSES = List.of("10.0.0.1", "10.0.0.2", "10.0.1.1");
  private static final List<String> MACS = List.of("00:00:00:00:00:01", "00:00:00:00:00:02");

  public final Sandbox net;
  private final Random random;
  private final Version version;
  private final int switches;

  public RandomScenario(long seed) {
    random = new Random(seed);
    version = oneIn(5) ? Version.OF_10 : Version.OF_13;
    switches = 2 + random.nextInt(3);
    // Port 1 of each switch stays at the edge, and the others are cabled at random.
    List<String> ends = new ArrayList<>();
    for (int id = 1; id <= switches; id++) {
      ends.addAll(List.of(id + "/2", id + "/3", id + "/4"));
    }
    Collections.shuffle(ends, random);
    String cables =
        IntStream.range(0, switches + random.nextInt(2))
            .mapToObj(i -> ends.get(2 * i) + "-" + ends.get(2 * i + 1))
            .collect(Collectors.joining(" "));
    net = new Sandbox(version, switches, cables, oneIn(8) ? 100 : Long.MAX_VALUE, Limits.DEFAULT);
    compose();
  }

  private void compose() {
    String policy = pick(List.of("priority", "pass", "auto", "ignore"));
    List<String> attributes = List.of("", " proactive='true'", " emptyResultAction='drop'");
    net.compose(
        pick(COMPOSITIONS).replace("POLICY", policy),
        "a" + pick(attributes.subList(0, 2)),
        "b" + pick(attributes));
  }

  public boolean oneIn(int n) {
    return random.nextInt(n) == 0;
  }

  private <T> T pick(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  /** A command of some module to some switch, which may be sent more than once. */
  public BooleanSupplier command() {
    String module = pick(List.of("a", "b"));
    long datapath = 1 + random.nextInt(switches);
    FlowMod command =
        switch (random.nextInt(10)) {
          case 0 -> FlowMod.delete(match());
          case 1 -> modification();
          default -> addition();
        };
    return () -> net.send(module, datapath, command);
  }

  /** Mostly a command, and at times a change of a link or of the composition. */
  public void change() {
    if (oneIn(30)) {
      compose();
    } else if (oneIn(20)) {
      Link link = pick(net.topology().links());
      net.setCable(link.from(), link.to(), !link.up());
    } else {
      command().getAsBoolean();
    }
  }

  private FlowMod modification() {
    return FlowMod.of(FlowMod.Command.MODIFY, match(), 1, Instructions.applying(actions()));
  }

  private FlowMod addition() {
    boolean tables = version == Version.OF_13;
    int table = tables && oneIn(6) ? 1 : 0;
    int next = tables && table == 0 && oneIn(6) ? 1 : 0;
    Instructions instructions = new Instructions(0, actions(), false, List.of(), 0, 0, next);
    return FlowMod.of(FlowMod.Command.ADD, match(), 1 + random.nextInt(3), instructions)
        .withTable(table);
  }

  private Match match() {
    List<String> terms = new ArrayList<>();
    if (oneIn(4)) {
      terms.add("in_port=" + (1 + random.nextInt(Sandbox.PORTS)));
    }
    if (oneIn(4)) {
      terms.add("dl_dst=" + pick(MACS));
    }
    if (oneIn(5)) {
      terms.add("dl_vlan=" + pick(List.of("5", "6", "0xffff")));
    }
    if (oneIn(2)) {
      terms.add("ip,nw_dst=" + pick(ADDRESSES) + pick(List.of("", "/24", "/8")));
    }
    if (oneIn(5)) {
      terms.add("tcp,tp_dst=" + pick(List.of(22, 80)));
    }
    return FlowSyntax.match(String.join(",", terms));
  }

  private List<Action> actions() {
    List<Action> actions = new ArrayList<>();
    for (int i = random.nextInt(4); i > 0; i--) {
      actions.addAll(oneIn(2) ? edits() : List.of(output()));
    }
    if (!oneIn(5)) {
      actions.add(output());
    }
    return actions;
  }

  private Action output() {
    if (oneIn(10)) {
      return Action.output(oneIn(2) ? Port.FLOOD : Port.IN_PORT);
    }
    return Action.output(1 + random.nextInt(Sandbox.PORTS));
  }

  private List<Action> edits() {
    long address = FlowSyntax.match("ip,nw_dst=" + pick(ADDRESSES)).value().get(Field.IPV4_DST);
    Edit.SetField tag = Edit.set(Field.VLAN_VID, 5 + random.nextInt(2));
    return switch (random.nextInt(4)) {
      case 0 -> List.of(Edit.set(Field.ETH_DST, 1 + random.nextInt(2)));
      case 1 -> List.of(Edit.set(Field.IPV4_DST, address));
      case 2 -> List.of(new Edit.PopVlan());
      // Popping first keeps to one tag, which is as deep as a switch looks.
      default ->
          version == Version.OF_10
              ? List.of(new Action.SetLoosely(tag))
              : List.of(new Edit.PopVlan(), new Edit.Push(EtherType.VLAN), tag);
    };
  }

  /** A packet at port 1 of some switch. */
  public SwitchPort edgePort() {
    return new SwitchPort(new DatapathId(1 + random.nextInt(switches)), 1);
  }

  public Packet packet() {
    String headers =
        oneIn(6)
            ? "arp"
            : "%s,tp_src=9,tp_dst=%d,nw_dst=%s"
                .formatted(pick(List.of("tcp", "udp")), pick(List.of(22, 80)), pick(ADDRESSES));
    String tag = oneIn(3) ? ",dl_vlan=" + (5 + random.nextInt(2)) : "";
    return Packets.of(
        FlowSyntax.match(headers + tag + ",dl_dst=" + pick(MACS)).value(), new byte[8]);
  }
}
