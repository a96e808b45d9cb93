package org.netengine.flow.table;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.action.Action;
import org.netengine.flow.action.Instructions;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.trace.TracedPacket;

/** The flow tables and groups of one switch, which OpenFlow commands change as on a real one. */
public final class Pipeline {
  /** Hears of each change after it is made. */
  public interface Listener {
    default void added(Rule rule) {}

    /** A rule was added again, with a new cookie, timeouts and flags. */
    default void renewed(Rule rule) {}

    default void modified(Rule rule) {}

    /** A rule's counters start again. This comes before the change. */
    default void resetting(Rule rule) {}

    default void removed(Rule rule, FlowRemoved.Reason reason) {}

    /** A group was added, changed or deleted. */
    default void groupChanged(int id) {}
  }

  static final int RULE_BYTES = 256;
  static final int ACTION_BYTES = 40;

  private final Listener listener;
  private final int maxRules;
  private final List<FlowTable> tables = new ArrayList<>(1);
  private final GroupTable groups = new GroupTable();
  private final Expiry expiry = new Expiry(this);
  private int size;
  private int idleRules;
  private long ruleBytes;

  private final Canonical<Instructions> shared = new Canonical<>();

  public Pipeline(Listener listener, int maxRules) {
    this.listener = listener;
    this.maxRules = maxRules;
  }

  public FlowTable table(int id) {
    while (tables.size() <= id) {
      tables.add(new FlowTable());
    }
    return tables.get(id);
  }

  /** One more than the highest table id that was ever used. */
  public int tableCount() {
    return tables.size();
  }

  public GroupTable groups() {
    return groups;
  }

  /** About how much memory the rules and groups take, if none shares anything with another. */
  public long footprint() {
    return ruleBytes + groups.footprint();
  }

  /** Whether some rule's life depends on knowing when it was last used. */
  public boolean hasIdleRules() {
    return idleRules > 0;
  }

  /** Whether some rule has idled out, unless packets that are not yet counted used it. */
  public boolean awaitsCounters() {
    return expiry.hasDoubts();
  }

  /** Removes the rules whose time is up. Their counters are right up to {@code countedUntil}. */
  public void expire(long now, long countedUntil) {
    expiry.expire(now, countedUntil);
  }

  public int maxRules() {
    return maxRules;
  }

  /** The number of rules in all tables. */
  public int size() {
    return size;
  }

  /** The rules that pass a filter, by table and then from the highest priority down. */
  public List<Rule> select(RuleFilter filter) {
    List<Rule> rules = new ArrayList<>();
    for (int id = 0; id < tables.size(); id++) {
      if (filter.table() == id || filter.table() == RuleFilter.ALL_TABLES) {
        tables.get(id).select(filter, rules);
      }
    }
    rules.sort(
        Comparator.comparingInt(Rule::table)
            .thenComparingInt(rule -> -rule.priority())
            .thenComparingLong(rule -> rule.sequence));
    return rules;
  }

  /**
   * Carries out a command.
   *
   * @param version of its sender, as OpenFlow 1.0 differs in the details
   * @return the rule that it added, if it did
   * @throws OpenFlowException with nothing changed, if a switch would refuse it
   */
  public @Nullable Rule apply(FlowMod command, Version version, long now) {
    if (command.command().deletes()) {
      select(command.filter()).forEach(rule -> remove(rule, FlowRemoved.Reason.DELETE));
      return null;
    }
    validate(command);
    List<Rule> rules =
        command.command() == FlowMod.Command.ADD ? List.of() : select(command.filter());
    if (command.command() == FlowMod.Command.ADD || (rules.isEmpty() && version == Version.OF_10)) {
      return add(command, version, now);
    }
    for (Rule rule : rules) {

      if ((command.flags() & FlowMod.RESET_COUNTS) != 0) {
        resetCounts(rule);
      }
      modify(rule, command.instructions());
    }
    return null;
  }

  /**
   * Carries out a command. Deleting a group deletes the rules that use it.
   *
   * @throws OpenFlowException with nothing changed, if a switch would refuse it
   */
  public void apply(GroupMod command, long now) {
    if (command.command() != GroupMod.Command.DELETE) {
      listener.groupChanged(groups.define(command, now).id());
      return;
    }
    for (Group group : groups.delete(command.id())) {
      removeIf(rule -> rule.instructions().usesGroup(group.id()), FlowRemoved.Reason.GROUP_DELETE);
      listener.groupChanged(group.id());
    }
  }

  private void validate(FlowMod command) {
    Instructions instructions = command.instructions();
    if (command.table() == RuleFilter.ALL_TABLES) {
      throw ErrorCode.BAD_TABLE.because("only a deletion can name all tables");
    }
    if (instructions.nextTable() != 0 && instructions.nextTable() <= command.table()) {
      throw ErrorCode.BAD_NEXT_TABLE.because("a rule can only go on to a later table");
    }
    validate(instructions.apply());
    validate(instructions.write());
  }

  private void validate(List<Action> actions) {
    groups.requireTargets(actions);
    for (Action action : actions) {
      if (action instanceof Action.Output output && output.port() == Port.TABLE) {
        throw ErrorCode.BAD_OUT_PORT.because("only a PACKET_OUT can output to the tables");
      }
    }
  }

  private Rule add(FlowMod command, Version version, long now) {
    FlowTable table = table(command.table());
    Rule present = table.find(command.match(), command.priority());
    if (present != null) {
      return renew(present, command, version, now);
    }
    if ((command.flags() & FlowMod.CHECK_OVERLAP) != 0
        && table.overlapping(command.match()).stream()
            .anyMatch(it -> it.priority() == command.priority())) {
      throw ErrorCode.OVERLAP.because("another rule of this priority overlaps " + command.match());
    }
    if (size >= maxRules) {
      throw ErrorCode.TABLE_FULL.because("the limit is " + maxRules + " rules");
    }
    Rule rule = table.add(command, shared.of(command.instructions()), now);
    account(rule, 1);
    expiry.watch(rule);
    listener.added(rule);
    return rule;
  }

  /** Reactive modules often add a rule many times over, which must cost its dependents nothing. */
  private Rule renew(Rule rule, FlowMod command, Version version, long now) {
    if (version == Version.OF_10 || (command.flags() & FlowMod.RESET_COUNTS) != 0) {
      resetCounts(rule);
    }
    account(rule, -1);
    rule.renew(command, now);
    account(rule, 1);
    expiry.watch(rule);
    modify(rule, command.instructions());
    listener.renewed(rule);
    return rule;
  }

  private void resetCounts(Rule rule) {
    listener.resetting(rule);
    rule.resetCounts();
  }

  private void modify(Rule rule, Instructions instructions) {
    if (!instructions.equals(rule.instructions())) {
      account(rule, -1);
      rule.setInstructions(shared.of(instructions));
      account(rule, 1);
      listener.modified(rule);
    }
  }

  /** Adds a rule to the totals, or with -1 takes it out. */
  private void account(Rule rule, int sign) {
    Instructions instructions = rule.instructions();
    size += sign;
    idleRules += rule.idleTimeout() == 0 ? 0 : sign;
    ruleBytes +=
        sign
            * (RULE_BYTES
                + (long) ACTION_BYTES
                    * (instructions.apply().size() + instructions.write().size()));
  }

  /** Removes a rule, unless it is gone already. */
  public void remove(Rule rule, FlowRemoved.Reason reason) {
    if (rule.isInstalled()) {
      table(rule.table()).remove(rule);
      account(rule, -1);
      listener.removed(rule, reason);
    }
  }

  public void removeIf(Predicate<Rule> test, FlowRemoved.Reason reason) {
    select(RuleFilter.EVERYTHING).stream().filter(test).forEach(rule -> remove(rule, reason));
  }

  /** What the tables do to a packet. */
  public Outcome process(TracedPacket packet, Surroundings surroundings) {
    return new Execution(this, surroundings).runTables(packet);
  }

  /** What the actions of a PACKET_OUT do to a packet. They may use the groups and the tables. */
  public Outcome execute(List<Action> actions, TracedPacket packet, Surroundings surroundings) {
    return new Execution(this, surroundings).runActions(actions, packet);
  }
}
