package org.netengine.caos.vswitch;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.api.spec.Condition;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.composition.eval.BoundCall;
import org.netengine.composition.eval.ConflictPlugins;
import org.netengine.composition.eval.ModuleView;
import org.netengine.composition.eval.Program;
import org.netengine.composition.plan.Conditions;
import org.netengine.composition.plan.Plan;
import org.netengine.composition.plan.Step;
import org.netengine.composition.spec.ActiveSpecification;
import org.netengine.flow.table.Pipeline;
import org.netengine.netip.DatapathId;

/** The plan of one switch, over its modules as they are now. */
public final class BoundPlan implements Program<ModuleTables> {
  /** A call's modules as the specification named them, and its binding in some epoch. */
  private static final class Binding {
    final ModuleState named;
    final List<ModuleTables> inherited;
    @Nullable BoundCall<ModuleTables> bound;
    int epoch;

    Binding(ModuleState named, List<ModuleTables> inherited) {
      this.named = named;
      this.inherited = inherited;
    }
  }

  private final DatapathId datapath;
  private final ModuleRegistry registry;
  private final Function<ModuleState, ModuleTables> tables;
  private final Plan plan;
  private final List<Step.Call> reachable;
  private final List<Binding> bindings = new ArrayList<>();
  private final Set<ModuleState> called = new HashSet<>();

  /** All but the tables' contents that its verdicts depend on. */
  private final List<Object> circumstances = new ArrayList<>();

  /** {@code tables} gives each module's tables on this switch. */
  public BoundPlan(
      DatapathId datapath, ModuleRegistry registry, Function<ModuleState, ModuleTables> tables) {
    this.datapath = datapath;
    this.registry = registry;
    this.tables = tables;
    ActiveSpecification specification = registry.activeSpec();
    plan = new Plan(specification, datapath);
    reachable = plan.reachableCalls();
    for (Step.Call call : plan.calls()) {
      bindings.add(
          new Binding(
              registry.member(call.module()),
              specification.predecessorOf(call.module()).map(registry::member).map(tables).stream()
                  .toList()));
      if (!call.rulesOnly()) {
        called.add(bind(call).holder().member());
      }
    }
    circumstances.add(specification);
    for (Step.Call call : reachable) {
      ModuleTables holder = bind(call).holder();
      ModuleState module = holder.member();
      circumstances.add(
          List.of(
              bind(call).kept(),
              module,
              module.health(),
              module.generation(),
              module.spec().proactive() ? holder.handshake().stage() : 0));
    }
  }

  @Override
  public Step root() {
    return plan.root();
  }

  @Override
  public ConflictPlugins plugins() {
    return registry.plugins();
  }

  @Override
  public BoundCall<ModuleTables> bind(Step.Call call) {
    Binding binding = bindings.get(call.index());
    BoundCall<ModuleTables> bound = binding.bound;
    if (bound == null || binding.epoch != registry.epoch()) {
      bound = bindAnew(call, binding);
      binding.bound = bound;
      binding.epoch = registry.epoch();
    }
    return bound;
  }

  private BoundCall<ModuleTables> bindAnew(Step.Call call, Binding binding) {
    List<ModuleState> line =
        call.rulesOnly() ? List.of(binding.named) : registry.succession(binding.named);
    ModuleState holder = line.get(line.size() - 1);
    List<ModuleTables> kept =
        Stream.concat(binding.inherited.stream(), line.stream().limit(line.size() - 1L).map(tables))
            .toList();
    Stream<Condition> ofStandby =
        line.size() > 1 ? Stream.of(holder.spec().condition()) : Stream.empty();
    List<Condition> conditions =
        Stream.concat(call.conditions().stream(), ofStandby)
            .flatMap(it -> Conditions.onSwitch(it, datapath).stream())
            .toList();
    return new BoundCall<>(
        call,
        kept,
        tables.apply(holder),
        conditions,
        registry.activeSpec().shows(holder.name(), datapath));
  }

  /** The plan as it now stands, over copies of the tables. */
  public Program.Frozen freeze(Function<ModuleTables, Pipeline> copies, ConflictPlugins plugins) {
    Function<ModuleTables, ModuleView> frozen =
        it -> new ModuleView.Frozen(it.spec(), copies.apply(it), it.status());
    // No packet reaches the other calls, so their tables need no copy.
    Function<ModuleTables, ModuleView> unreached =
        it ->
            new ModuleView.Frozen(
                it.spec(), new Pipeline(new Pipeline.Listener() {}, 0), it.status());
    return new Program.Frozen(
        root(),
        plan.calls().stream()
            .map(call -> bind(call).over(reachable.contains(call) ? frozen : unreached))
            .toList(),
        plugins);
  }

  /** Whether the two plans make the same of the same tables. */
  public boolean decidesAs(BoundPlan other) {
    return circumstances.equals(other.circumstances);
  }

  /** Whether some module that a packet can reach has installed a rule unasked. */
  public boolean hasProactiveRules() {
    return reachable.stream()
        .map(this::bind)
        .flatMap(it -> Stream.concat(it.kept().stream(), Stream.of(it.holder())))
        .anyMatch(ModuleTables::hasProactiveRules);
  }

  /** Whether the module may act on this switch, by sending packets or changing ports. */
  public boolean calls(ModuleState module) {
    return called.contains(module);
  }

  /** Whether a packet can reach a call of this module, whoever holds it now. */
  public boolean reaches(String module) {
    return reachable.stream().anyMatch(call -> call.module().equals(module));
  }

  /** The tables of the modules that a packet can reach. */
  public List<ModuleTables> holders() {
    return reachable.stream().map(call -> bind(call).holder()).distinct().toList();
  }

  /** The names of those modules. */
  public List<String> reachable() {
    return holders().stream().map(it -> it.member().name()).toList();
  }

  /** The tables of the one module whose every verdict is the result, if there is such a module. */
  public Optional<ModuleTables> soleOwner() {
    return root() instanceof Step.Call call && bind(call).isPlain()
        ? Optional.of(bind(call).holder())
        : Optional.empty();
  }
}
