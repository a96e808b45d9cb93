package org.netengine.caos.replica;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.forwarding.Handling;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.eval.Program;
import org.netengine.composition.plan.Step;
import org.netengine.composition.symbolic.Exploration;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.ErrorCode;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.GroupMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.table.Canonical;
import org.netengine.flow.table.FlowTable;
import org.netengine.flow.table.Rule;

/** The copy of one switch. */
final class SwitchCopy {
  /** The plan at one moment, and what tells whether a plug-in would have had a say in it. */
  record FrozenPlan(Program.Frozen program, PluginSensors plugins) {
    /** It puts an empty copy of each module's tables into the map. */
    static FrozenPlan of(
        BoundPlan plan, Map<ModuleTables, TablesCopy> copies, PluginSensors plugins) {
      return new FrozenPlan(
          plan.freeze(
              original -> copies.computeIfAbsent(original, unused -> new TablesCopy()).pipeline(),
              plugins),
          plugins);
    }
  }

  private static final Bits METADATA = Bits.maskOf(Field.METADATA);

  private final PortsCopy ports;
  private final @Nullable FrozenPlan program;
  private final Map<ModuleTables, TablesCopy> byOriginal;

  private final Map<List<Match>, Choices> conditions = new HashMap<>();
  private final Map<Match, Choices.Choice> abstentionsByMatch = new HashMap<>();
  private final Choices abstentions = new Choices();
  private final Canonical<Handling> handlings = new Canonical<>();
  private final boolean sequential;
  private final boolean own;
  private long abstentionCount;

  /** With no program, what the switch does is unknown. */
  SwitchCopy(
      PortsCopy ports,
      @Nullable FrozenPlan program,
      Map<ModuleTables, TablesCopy> byOriginal,
      boolean own) {
    this.own = own;
    this.ports = ports;
    this.program = program;
    this.byOriginal = byOriginal;

    sequential = program != null && hasSequence(program.program().root());
  }

  private static boolean hasSequence(Step step) {
    if (step instanceof Step.Parallel parallel) {
      return parallel.arms().stream().anyMatch(SwitchCopy::hasSequence);
    } else if (step instanceof Step.Branch branch) {
      return hasSequence(branch.then()) || hasSequence(branch.otherwise());
    }
    return step instanceof Step.Sequence sequence && !sequence.steps().isEmpty();
  }

  boolean isOwn() {
    return own;
  }

  PortsCopy ports() {
    return ports;
  }

  @Nullable FrozenPlan plan() {
    return program;
  }

  /** What a look-up may find. */
  Choices choicesAt(Exploration.Fork fork) {
    return fork instanceof Exploration.Fork.InCondition condition
        ? anyOf(condition.matches())
        : rulesOf(((Exploration.Fork.InTable) fork).table());
  }

  private Choices rulesOf(FlowTable table) {
    for (TablesCopy copy : byOriginal.values()) {
      Choices rules = copy.rulesOf(table);
      if (rules != null) {
        return rules;
      }
    }
    return Choices.NONE;
  }

  Choices anyOf(List<Match> matches) {
    return conditions.computeIfAbsent(matches, Choices::of);
  }

  /** The packets about which the modules were asked, and said nothing. */
  Choices abstentions() {
    return abstentions;
  }

  Handling shared(Handling handling) {
    return handlings.of(handling);
  }

  Bits rewrittenBits() {
    return byOriginal.values().stream().map(TablesCopy::rewrittenBits).reduce(Bits.NONE, Bits::or);
  }

  void apply(Update update, Consumer<Match> changed) {
    if (update instanceof Update.OfAbstention abstention) {
      apply(abstention);
      changed.accept(abstention.match());
    } else if (update instanceof Update.OfCommand it) {
      byOriginal.forEach(
          (original, copy) -> {
            if (original.member().name().equals(it.command().module())) {
              replay(it.command().message(), copy, changed);
            }
          });
    } else if (update instanceof Update.OfRule it && byOriginal.containsKey(it.original())) {
      byOriginal.get(it.original()).follow(it.rule(), it.instructions());
      changed.accept(arriving(it.rule()));
    } else if (update instanceof Update.OfGroup it && byOriginal.containsKey(it.original())) {
      // No rule can use a group before it is there.
      if (byOriginal.get(it.original()).define(it.definition(), ports) != null) {
        changed.accept(Match.ALL);
      }
    }
  }

  /** A deleted group may stay, as its rules are deleted one by one. */
  private void replay(byte[] command, TablesCopy copy, Consumer<Match> changed) {
    if (Kind.of(command) == Kind.FLOW_MOD) {
      copy.replay(
          FlowMod.decode(command), Header.version(command), rule -> changed.accept(arriving(rule)));
    } else if (Kind.of(command) == Kind.GROUP_MOD) {
      GroupMod group = GroupMod.decode(command);
      if (group.command() != GroupMod.Command.DELETE && copy.define(group, ports) != null) {
        changed.accept(Match.ALL);
      }
    }
  }

  private void apply(Update.OfAbstention update) {
    Optional.ofNullable(abstentionsByMatch.remove(update.match())).ifPresent(abstentions::remove);
    if (update.cached()) {
      Choices.Choice choice = new Choices.Choice(update.match(), abstentionCount++, null);
      abstentionsByMatch.put(update.match(), choice);
      abstentions.add(choice);
    }
  }

  /** Every packet that may come to match a rule, as it arrives at the switch. */
  private Match arriving(Rule rule) {
    Bits unsteady = sequential || rule.table() > 0 ? rewrittenBits().or(METADATA) : METADATA;
    return rule.match().ignoring(unsteady);
  }

  /** Carries out a module's FLOW_MOD or GROUP_MOD, and returns what takes it back. */
  Registration tryOut(ModuleTables original, byte[] command, Consumer<Match> changed) {
    if (program == null) {
      throw ErrorCode.TABLE_FULL.because("the switch has too many rules to check another");
    }
    TablesCopy copy = byOriginal.get(original);
    if (copy == null) {
      return () -> {};
    }
    Consumer<Rule> touched = rule -> changed.accept(arriving(rule));
    if (Kind.of(command) == Kind.FLOW_MOD) {
      return copy.tryOut(FlowMod.decode(command), Header.version(command), touched);
    }
    GroupMod group = GroupMod.decode(command);
    if (group.command() == GroupMod.Command.DELETE) {
      return copy.tryWithout(group.id(), touched);
    }
    if (group.command() == GroupMod.Command.ADD || !copy.hasGroup(group.id())) {
      return () -> {};
    }
    GroupMod former = Objects.requireNonNull(copy.define(group, ports));
    changed.accept(Match.ALL);
    return () -> copy.define(former, ports);
  }
}
