package org.netengine.globalfib.monitor;

import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.netengine.api.network.Network;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.network.SwitchObserver;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.globalfib.verify.Leaks.Leak;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Names;

/**
 * Drops in the switches what leaks through rules that nobody could refuse, as when a cable comes
 * after them. Use it on the event loop.
 */
final class DropRules {
  /** Under the trap for probes, which must still find the links. */
  private static final int PRIORITY = FlowMod.MAX_PRIORITY - 1;

  /** No sweep removes an observer's rule, so one that an earlier run has left must lapse. */
  private static final int HARD_TIMEOUT_SECONDS = 60;

  /** A module in direct mode may delete them, and a switch that connects again is wiped. */
  private static final long RENEWAL_NANOS = Duration.ofSeconds(1).toNanos();

  private record Drop(DatapathId datapath, Match match) {}

  private final Network network;
  private final RequestRouter router;

  /** Those whose match the switch cannot take. Their whole port is stopped. */
  private final Set<Leak> unmatchable = new HashSet<>();

  private Set<Leak> stopped = Set.of();
  private Set<Drop> installed = Set.of();
  private long renewAt;

  DropRules(Network network, RequestRouter router) {
    this.network = network;
    this.router = router;
  }

  void stop(Set<Leak> leaks) {
    long now = network.loop().now();
    if (leaks.equals(stopped) && now < renewAt) {
      return;
    }
    renewAt = now + RENEWAL_NANOS;
    Map<DatapathId, SwitchLink> links =
        network.switches().stream().collect(Collectors.toMap(SwitchLink::id, link -> link));
    unmatchable.retainAll(leaks);
    Set<Drop> wanted = new HashSet<>();
    for (Leak leak : leaks) {
      SwitchLink link = links.get(leak.port().datapath());
      if (link != null) {
        wanted.add(new Drop(link.id(), install(link, leak)));
        if (!stopped.contains(leak)) {
          network.incidents().report(NetworkModel.ENFORCED, () -> describe(leak));
        }
      }
    }
    for (Drop drop : installed) {
      SwitchLink link = links.get(drop.datapath);
      if (link != null && !wanted.contains(drop)) {
        byte[] deletion = FlowMod.deleteStrict(drop.match, PRIORITY).encode(link.version(), 0);
        router.command(link, deletion, refused -> {});
      }
    }
    installed = wanted;
    stopped = leaks;
  }

  private Match install(SwitchLink link, Leak leak) {
    SwitchPort port = leak.port();
    Match wholePort = Match.builder().exact(Field.IN_PORT, port.port()).build();
    Match match = unmatchable.contains(leak) ? wholePort : wholePort.and(leak.packets());
    FlowMod rule =
        FlowMod.add(match, PRIORITY, List.of())
            .withCookie(SwitchObserver.COOKIE)
            .withTimeouts(0, HARD_TIMEOUT_SECONDS);
    try {
      router.command(link, rule.encode(link.version(), 0), error -> refused(leak));
    } catch (OpenFlowException e) {
      return unmatchable.add(leak) ? install(link, leak) : match;
    }
    return match;
  }

  private void refused(Leak leak) {
    if (unmatchable.add(leak)) {
      renewAt = 0;
    } else {
      network
          .incidents()
          .report(
              "switch_error", () -> "a switch refuses the rule with which it " + describe(leak));
    }
  }

  private static String describe(Leak leak) {
    return Names.printable(
        "drops %s at %s, as rules that are in place break '%s'"
            .formatted(leak.packets(), leak.port(), leak.invariant()));
  }
}
