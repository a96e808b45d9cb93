package org.netengine.globalfib.verify;

import java.util.List;
import java.util.stream.Stream;
import org.netengine.api.forwarding.Change;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.globalfib.flows.Fabric;

/** Packets at one port that a check must trace. */
record Scope(SwitchPort port, Match packets) {
  private static final Bits IN_PORT = Bits.maskOf(Field.IN_PORT);

  /** A new loop passes the switch that changed, with packets that the change concerns. */
  static List<Scope> ofLoops(Check check, Change change, Fabric fabric) {
    Match changed = change.packets();
    Stream<SwitchPort> ports =
        fabric.fabricPorts(change.datapath()).stream()
            .filter(
                it ->
                    !changed.tests(Field.IN_PORT)
                        || changed.value().get(Field.IN_PORT) == Integer.toUnsignedLong(it.port()));
    return of(check, ports, changed.ignoring(IN_PORT));
  }

  /** Some packets, at each of the edge ports where a check starts. */
  static List<Scope> atEdge(Check check, Match packets, List<SwitchPort> edgePorts) {
    return of(check, edgePorts.stream().filter(check::startsAt), packets);
  }

  /** All that a check concerns. */
  static List<Scope> whole(Check check, Fabric fabric) {
    if (!check.seeksLoops()) {
      return atEdge(check, Match.ALL, fabric.edgePorts());
    }
    Stream<SwitchPort> ports =
        fabric.switches().stream().sorted().flatMap(id -> fabric.fabricPorts(id).stream());
    return of(check, ports, Match.ALL);
  }

  private static List<Scope> of(Check check, Stream<SwitchPort> ports, Match packets) {
    Match concerned = check.invariant().packets();
    return concerned.overlaps(packets)
        ? ports.map(port -> new Scope(port, concerned.and(packets))).toList()
        : List.of();
  }
}
