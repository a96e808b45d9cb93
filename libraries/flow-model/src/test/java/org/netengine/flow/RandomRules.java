package org.netengine.flow;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Edit;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.action.Rewrite;
import org.netengine.flow.action.Slot;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.HeaderView;
import org.netengine.flow.match.Layer;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.ActionCodec;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.MatchCodec;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** Draws pipelines that a switch of one version accepts. No two rules share a priority. */
public final class RandomRules {
  /** Fast-failover buckets watch this port too. No switch has it, so it is never live. */
  public static final int DEAD_PORT = 9;

  private static final int TABLES = 3;
  private static final int GROUPS = 4;
  private static final List<Integer> OUTPUTS = List.of(1, 2, 3, 1, 2, 3, Port.IN_PORT, Port.FLOOD);

  /** A miss drops in OpenFlow, but Open vSwitch runs the action set unless a rule clears it. */
  private static final Instructions CLEAR =
      new Instructions(0, List.of(), true, List.of(), 0, 0, 0);

  private final Dice dice;
  private final Version version;
  private final List<Packet> packets;
  private final List<GroupMod> groups = new ArrayList<>();
  private final List<FlowMod> rules = new ArrayList<>();

  public RandomRules(Dice dice, Version version) {
    this.dice = dice;
    this.version = version;
    packets = Stream.generate(dice::packet).limit(8).toList();
    boolean oneTable = version == Version.OF_10;
    while (!oneTable && groups.size() < GROUPS) {
      groups.add(group());
    }
    for (int table = 0; table < (oneTable ? 1 : TABLES); table++) {
      for (int priority = 1; priority <= 10; priority++) {
        rules.add(rule(table, priority));
      }
      if (table > 0) {
        rules.add(FlowMod.of(FlowMod.Command.ADD, Match.ALL, 0, CLEAR).withTable(table));
      }
    }
  }

  /** The packets that the rules were made for. */
  public List<Packet> packets() {
    return packets;
  }

  public List<GroupMod> groups() {
    return groups;
  }

  public List<FlowMod> rules() {
    return rules;
  }

  public Pipeline pipeline() {
    Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, rules.size());
    groups.forEach(group -> pipeline.apply(group, 0));
    rules.forEach(rule -> pipeline.apply(rule, version, 0));
    return pipeline;
  }

  private GroupMod group() {
    Group.Type type =
        dice.oneOf(List.of(Group.Type.ALL, Group.Type.INDIRECT, Group.Type.FAST_FAILOVER));
    List<Group.Bucket> buckets =
        Stream.generate(() -> bucket(type)).limit(type == Group.Type.INDIRECT ? 1 : 2).toList();
    return new GroupMod(GroupMod.Command.ADD, groups.size() + 1, type, buckets);
  }

  private Group.Bucket bucket(Group.Type type) {
    int watched = type == Group.Type.FAST_FAILOVER ? dice.oneOf(List.of(1, DEAD_PORT)) : Port.ANY;
    return new Group.Bucket(0, watched, Group.ANY, actionSet(dice.oneOf(packets)));
  }

  /** It leaves tags and labels alone, as it cannot know which of them the packet has by then. */
  private List<Action> actionSet(HeaderView packet) {
    Stream<Edit> edits =
        Stream.generate(() -> dice.edit(packet))
            .limit(dice.below(4))
            .filter(edit -> !List.of(Slot.VLAN, Slot.MPLS).contains(edit.slot()));
    return Stream.concat(Stream.of(output()), edits).toList();
  }

  private Action output() {
    return !groups.isEmpty() && dice.oneIn(3)
        ? new Action.ToGroup(dice.oneOf(groups).id())
        : Action.output(dice.oneOf(OUTPUTS));
  }

  private FlowMod rule(int table, int priority) {
    while (true) {
      Bits headers =
          dice.oneOf(packets).headers().toBuilder()
              .set(Field.METADATA, dice.below(2 * table + 1))
              .build();
      // A switch demands that the match has the prerequisites of the actions. The trace finds them.
      Trace trace = new Trace();
      Instructions instructions = instructions(table, TracedPacket.of(headers, trace));
      Match match =
          MatchCodec.around(headers, trace.consulted().or(dice.someBits(headers)), version);
      if (match != null && ActionCodec.canExpress(version, instructions.apply(), headers)) {
        return FlowMod.of(FlowMod.Command.ADD, match, priority, instructions).withTable(table);
      }
    }
  }

  /**
   * After a popped label, Open vSwitch runs groups wrongly until the next table has parsed the
   * packet.
   */
  private static boolean popsLabel(List<Action> actions) {
    return actions.stream().anyMatch(Edit.PopMpls.class::isInstance);
  }

  /** Only the first table pops labels, or stacks tags, of which Open vSwitch holds two. */
  private static boolean fitsTheStacks(Edit edit, int table, TracedPacket packet) {
    if (edit.slot().equals(Slot.MPLS)) {
      packet.consult(Layer.MPLS.isIn(packet) ? Bits.maskOf(Field.MPLS_BOS) : Bits.NONE);
    }
    boolean first = table == 0 && packet.rewrite().in(edit.slot()).isEmpty();
    if (!(edit instanceof Edit.Push)) {
      return first || !(edit instanceof Edit.PopMpls);
    }
    Layer stack = edit.slot().equals(Slot.MPLS) ? Layer.MPLS : Layer.VLAN;
    return !stack.isIn(packet) || first;
  }

  private Instructions instructions(int table, TracedPacket original) {
    List<Action> apply = new ArrayList<>();
    TracedPacket packet = original;
    for (int i = dice.below(5); i > 0 && !popsLabel(apply); i--) {
      Edit edit = dice.edit(packet.headers());
      if (dice.oneIn(3)) {
        apply.add(output());
      } else if (packet.isChangedBy(edit) && fitsTheStacks(edit, table, packet)) {
        apply.add(edit);
        packet = packet.after(Rewrite.NONE.then(edit));
      }
    }
    if (version == Version.OF_10 || dice.oneIn(2)) {
      apply.add(popsLabel(apply) ? Action.output(dice.oneOf(OUTPUTS)) : output());
    }
    if (version == Version.OF_10) {
      return Instructions.applying(apply);
    }
    List<Action> write = dice.oneIn(2) ? actionSet(packet.headers()) : List.of();
    for (Action action : write) {
      if (action instanceof Edit edit) {
        packet.isChangedBy(edit);
      }
    }
    int mask = dice.below(4);
    int next = table + 1 + (dice.oneIn(4) ? 1 : 0);
    return new Instructions(
        0, apply, dice.oneIn(5), write, dice.below(4) & mask, mask, next < TABLES ? next : 0);
  }
}
