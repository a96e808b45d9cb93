package org.netengine.caos.explain;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.api.composition.ComposedRule;
import org.netengine.api.composition.Explanation;
import org.netengine.api.composition.Explanation.Departure;
import org.netengine.api.composition.Explanation.Finding;
import org.netengine.api.composition.Verdict;
import org.netengine.api.spec.Specification;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.datapath.Services;
import org.netengine.caos.link.Ports;
import org.netengine.caos.module.ModuleRegistry;
import org.netengine.caos.module.ModuleState;
import org.netengine.caos.targets.flat.FlatTarget;
import org.netengine.caos.vswitch.BoundPlan;
import org.netengine.caos.vswitch.ModuleTables;
import org.netengine.composition.eval.Evaluation;
import org.netengine.composition.spec.ActiveSpecification;
import org.netengine.flow.action.Port;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;

/** Explains packets on one switch, under the plan in force or under another specification. */
public final class Explanations {
  private final Datapath datapath;

  private final ActiveSpecification activeSpec;
  private final BoundPlan plan;
  private final boolean inForce;

  private Explanations(Datapath datapath, ActiveSpecification activeSpec, BoundPlan plan) {
    this.datapath = datapath;

    this.activeSpec = activeSpec;
    this.plan = plan;
    inForce = plan.equals(datapath.plan());
  }

  public static Explanations inForce(Datapath datapath, Services services) {
    return new Explanations(datapath, services.registry().activeSpec(), datapath.plan());
  }

  /**
   * With the modules and their tables as they are, in the places that the specification gives them.
   */
  public static Explanations under(
      Specification specification, Datapath datapath, Services services) {
    ModuleRegistry registry = services.registry();
    ActiveSpecification activeSpec =
        new ActiveSpecification(specification, registry.activeSpec().specification());
    ModuleRegistry rehearsal = registry.rehearse(activeSpec);
    Map<ModuleState, ModuleTables> tables = new HashMap<>();
    for (ModuleTables real : datapath.allTables()) {
      ModuleState understudy = rehearsal.member(real.member().name());
      understudy.standInFor(real.member());
      tables.put(understudy, real.seenAs(understudy));
    }
    BoundPlan plan =
        new BoundPlan(
            datapath.channel().id(),
            rehearsal,
            member -> tables.computeIfAbsent(member, datapath::scratchTables));
    return new Explanations(datapath, activeSpec, plan);
  }

  public Explanation of(Packet packet) {
    FlatTarget cache = datapath.flat();
    PacketExplainer inspection =
        new PacketExplainer(
            datapath.ports(),
            inForce ? cache.silencesBehind(packet.headers()) : List.of(),
            !inForce);
    Verdict[] result = {Verdict.ABSTAIN};
    Evaluation.run(
        plan, TracedPacket.of(packet, Trace.NONE), inspection, verdict -> result[0] = verdict);

    boolean direct = inForce ? datapath.status().direct() : plan.soleOwner().isPresent();
    boolean composed = !direct && inspection.awaited().isEmpty();
    Optional<ComposedRule> installed =
        composed && inForce ? cache.installedFor(packet.headers()) : Optional.empty();
    return new Explanation(
        direct,
        Stream.concat(exclusions(), inspection.findings().stream()).toList(),
        inspection.awaited(),
        result[0],
        departures(result[0], packet),
        composed ? installed.or(() -> cache.derivedFor(packet.headers(), plan)) : Optional.empty(),
        installed.isPresent());
  }

  private Stream<Finding> exclusions() {
    return activeSpec.called().stream()
        .filter(module -> !plan.reaches(module))
        .map(Explanation.Excluded::new);
  }

  private List<Departure> departures(Verdict result, Packet packet) {
    if (!(result instanceof Verdict.Forward forward && forward.hasOutputs())) {
      return List.of();
    }
    return forward.copies().stream()
        .filter(copy -> !packet.expiresIn(copy.rewrite()))
        .flatMap(
            copy ->
                ports(copy.port(), packet.inPort())
                    .map(port -> new Departure(port, packet.rewritten(copy.rewrite()))))
        .toList();
  }

  private Stream<Integer> ports(int output, int ingress) {
    if (output == Port.IN_PORT) {
      return Stream.of(ingress);
    }
    Ports ports = datapath.ports();
    Stream<Integer> named =
        Port.isFlood(output)
            ? ports.all().stream()
                .map(port -> port.getPortNo().getPortNumber())
                .filter(
                    port ->
                        Port.isPhysical(port)
                            && ports.isLive(port)
                            && (output == Port.ALL || ports.floods(port)))
                .sorted(Integer::compareUnsigned)
            : Stream.of(output);
    return named.filter(port -> port != ingress);
  }
}
