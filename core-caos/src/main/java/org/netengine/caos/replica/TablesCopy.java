package org.netengine.caos.replica;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.match.Bits;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Group;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;
import org.netengine.flow.table.RuleFilter;

/** The copy of one module's tables on one switch, with an index for whole sets of packets. */
final class TablesCopy {
  /** A rank is the inverted priority, and under it this many bits of the rule's age. */
  private static final int AGE_BITS = 46;

  private static final long YOUNGEST = (1L << AGE_BITS) - 1;

  /** What it takes to put a rule back. */
  private record Former(Rule rule, Instructions instructions, long rank) {}

  private final Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, Integer.MAX_VALUE);
  private final Map<FlowTable, Choices> byTable = new HashMap<>();
  private final Map<Rule, Choices.Choice> byRule = new HashMap<>();
  private Bits rewrittenBits = Bits.NONE;

  Pipeline pipeline() {
    return pipeline;
  }

  /** Null if the table is another module's, or never had a rule. */
  @Nullable Choices rulesOf(FlowTable table) {
    return byTable.get(table);
  }

  /** The bits that its rules and groups change, or once did. */
  Bits rewrittenBits() {
    return rewrittenBits;
  }

  /** Follows a rule of the original tables. With no instructions, it is gone. */
  void follow(Rule original, @Nullable Instructions instructions) {
    if (instructions == null) {
      pipeline.select(exactly(original)).forEach(this::remove);
    } else {
      put(original, instructions, rank(original.priority(), original.sequence()));
    }
  }

  /** Adds, replaces or deletes one rule, as another engine has recorded it. */
  void replay(FlowMod command, Version version, Consumer<Rule> touched) {
    if (command.command().deletes()) {
      for (Rule rule : pipeline.select(command.filter())) {
        remove(rule);
        touched.accept(rule);
      }
    } else {
      Rule rule = Objects.requireNonNull(pipeline.apply(command.withTimeouts(0, 0), version, 0));
      index(rule, rank(rule.priority(), rule.sequence()));
      touched.accept(rule);
    }
  }

  private static RuleFilter exactly(Rule rule) {
    return RuleFilter.exactly(rule.table(), rule.match(), rule.priority());
  }

  private static long rank(int priority, long sequence) {
    return (long) (FlowMod.MAX_PRIORITY - priority) << AGE_BITS | sequence;
  }

  private void put(Rule like, Instructions instructions, long rank) {
    FlowMod add = FlowMod.of(FlowMod.Command.ADD, like.match(), like.priority(), instructions);
    index(
        Objects.requireNonNull(pipeline.apply(add.withTable(like.table()), Version.OF_13, 0)),
        rank);
  }

  private void index(Rule rule, long rank) {
    noteRewrites(rule.instructions().apply());
    noteRewrites(rule.instructions().write());
    if (!byRule.containsKey(rule)) {
      Choices.Choice choice = new Choices.Choice(rule.match(), rank, rule);
      byRule.put(rule, choice);
      choices(rule).add(choice);
    }
  }

  private Choices choices(Rule rule) {
    return byTable.computeIfAbsent(pipeline.table(rule.table()), unused -> new Choices());
  }

  private void remove(Rule rule) {
    pipeline.remove(rule, FlowRemoved.Reason.DELETE);
    choices(rule).remove(Objects.requireNonNull(byRule.remove(rule)));
  }

  private void noteRewrites(List<Action> actions) {
    for (Action action : actions) {
      rewrittenBits = rewrittenBits.or(ChangedBits.by(action));
    }
  }

  boolean hasGroup(int id) {
    return pipeline.groups().get(id) != null;
  }

  /**
   * Adds or changes a group, and returns its former definition. A switch may hash a packet to any
   * live bucket of a select group, so here it goes to them all.
   */
  @Nullable GroupMod define(GroupMod group, PortsCopy ports) {
    Group present = pipeline.groups().get(group.id());
    GroupMod former = present == null ? null : GroupMod.of(GroupMod.Command.MODIFY, present);
    boolean selects = group.type() == Group.Type.SELECT;
    pipeline.apply(
        new GroupMod(
            present == null ? GroupMod.Command.ADD : GroupMod.Command.MODIFY,
            group.id(),
            selects ? Group.Type.ALL : group.type(),
            group.buckets().stream()
                .filter(
                    bucket ->
                        !selects
                            || bucket.watchGroup() != Group.ANY
                            || !ports.isDead(bucket.watchPort()))
                .toList()),
        0);
    group.buckets().forEach(bucket -> noteRewrites(bucket.actions()));
    return former;
  }

  /** Carries out a command, tells which rules it changed, and returns what takes it back. */
  Registration tryOut(FlowMod command, Version version, Consumer<Rule> touched) {
    List<Former> before =
        remember(
            pipeline.select(
                command.command() == FlowMod.Command.ADD
                    ? RuleFilter.exactly(command.table(), command.match(), command.priority())
                    : command.filter()));
    Rule result = pipeline.apply(command.withTimeouts(0, 0), version, 0);
    Rule added = before.isEmpty() ? result : null;
    if (added != null) {
      index(added, rank(added.priority(), YOUNGEST));
      touched.accept(added);
    }
    Registration restoring = settle(before, touched);
    return added == null ? restoring : () -> remove(added);
  }

  /** Removes the rules that deleting a group would, likewise. */
  Registration tryWithout(int group, Consumer<Rule> touched) {
    List<Rule> users = pipeline.select(RuleFilter.EVERYTHING);
    users.removeIf(rule -> rule.instructions().actions().noneMatch(it -> leadsTo(it, group)));
    List<Former> before = remember(users);
    users.forEach(rule -> pipeline.remove(rule, FlowRemoved.Reason.GROUP_DELETE));
    return settle(before, touched);
  }

  private static boolean leadsTo(Action action, int group) {
    return action instanceof Action.ToGroup it && (group == Group.ALL || group == it.id());
  }

  private List<Former> remember(List<Rule> rules) {
    return rules.stream()
        .map(it -> new Former(it, it.instructions(), Objects.requireNonNull(byRule.get(it)).rank))
        .toList();
  }

  /** Brings the index in line with what has become of some rules. */
  private Registration settle(List<Former> before, Consumer<Rule> touched) {
    List<Former> changed = new ArrayList<>(before);
    changed.removeIf(it -> it.rule.isInstalled() && it.instructions.equals(it.rule.instructions()));
    for (Former former : changed) {
      if (former.rule.isInstalled()) {
        index(former.rule, former.rank);
      } else {
        remove(former.rule);
      }
    }
    changed.forEach(former -> touched.accept(former.rule));
    return () -> changed.forEach(former -> put(former.rule, former.instructions, former.rank));
  }
}
