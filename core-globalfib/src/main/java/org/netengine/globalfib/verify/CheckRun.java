package org.netengine.globalfib.verify;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.netengine.api.flows.Flow;
import org.netengine.api.flows.Violation;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.space.HeaderSpace;
import org.netengine.globalfib.flows.FlowTracer;

/** Traces packets and holds their flows to one check. */
record CheckRun(Check check, FlowTracer tracer) {
  /**
   * A flow that breaks the invariant.
   *
   * @param violation shows some of its packets that do
   * @param packets all of its packets
   * @param redeemed those that do not, thanks to another copy
   */
  record Offence(Violation violation, HeaderSpace packets, List<HeaderSpace> redeemed) {}

  /** Hands over the offences of some packets, for as long as the listener returns true. */
  void search(SwitchPort port, HeaderSpace packets, Predicate<Offence> listener) {
    tracer.trace(
        port,
        packets,
        flow -> !check.isOffendedBy(flow) || judge(flow).map(listener::test).orElse(true));
  }

  private Optional<Offence> judge(Flow flow) {
    if (!check.canBeRedeemed()) {
      Violation violation = new Violation(flow, check.isCertainOf(flow));
      return Optional.of(new Offence(violation, flow.packets(), List.of()));
    }
    List<Flow> copies = tracer.flows(flow.in(), flow.packets());
    if (tracer.isExhausted()) {
      return Optional.empty();
    }
    List<HeaderSpace> redeemed = packetsOf(copies, check::isRedeemedBy);
    List<HeaderSpace> hopeful = packetsOf(copies, it -> check.isRedeemedBy(it) || !it.isSettled());
    return violation(flow, hopeful, true)
        .or(() -> violation(flow, redeemed, false))
        .map(violation -> new Offence(violation, flow.packets(), redeemed));
  }

  private static Optional<Violation> violation(
      Flow flow, List<HeaderSpace> spared, boolean certain) {
    return flow.packets()
        .partOutside(spared)
        .map(part -> new Flow(part, flow.path(), flow.rewrite(), flow.fate()))
        .map(narrowed -> new Violation(narrowed, certain));
  }

  private static List<HeaderSpace> packetsOf(List<Flow> flows, Predicate<Flow> test) {
    return flows.stream().filter(test).map(Flow::packets).toList();
  }

  /**
   * Takes an offence that was found with other rules, and gives those of its packets that keep the
   * invariant with the present ones, if some do.
   */
  Optional<HeaderSpace> partNowInOrder(Offence offence) {
    List<Flow> now = tracer.flows(offence.violation.flow().in(), offence.packets);
    boolean certain = offence.violation.certain();
    List<HeaderSpace> noWorse = new ArrayList<>(offence.redeemed);
    noWorse.addAll(
        packetsOf(now, it -> check.isOffendedBy(it) && (!certain || check.isCertainOf(it))));
    return Stream.concat(
            Stream.of(offence.packets.partOutside(noWorse)),
            packetsOf(now, check::isRedeemedBy).stream()
                .map(packets -> packets.partOutside(offence.redeemed)))
        .flatMap(Optional::stream)
        .findFirst();
  }
}
