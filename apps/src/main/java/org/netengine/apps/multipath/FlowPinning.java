package org.netengine.apps.multipath;

import com.google.common.cache.Cache;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.SwitchPort;
import org.netengine.apps.api.Scheduler;
import org.netengine.apps.fabric.BoundedCaches;
import org.netengine.apps.fabric.OverloadCounter;
import org.netengine.apps.fabric.RuleSections;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * Fixes flows to their paths, and holds each flow's packets until its rules are in the switches.
 */
final class FlowPinning {
  static final int TABLE = 1;
  static final int PRIORITY = 20;

  private static final int IDLE_SECONDS = 10;
  private static final int MAX_FLOWS = 65_536;
  private static final int MAX_HELD = 8192;

  /** Shorter than a rule can last, so that a flow whose rules have idled out races anew. */
  private static final Duration MEMORY = Duration.ofSeconds(5);

  /** A switch that has not answered by then will not spoil the path more than waiting would. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private static final List<Field> CONNECTION =
      List.of(
          Field.ETH_DST,
          Field.ETH_TYPE,
          Field.IP_PROTO,
          Field.IPV4_SRC,
          Field.IPV4_DST,
          Field.IPV6_SRC,
          Field.IPV6_DST,
          Field.TCP_SRC,
          Field.TCP_DST,
          Field.UDP_SRC,
          Field.UDP_DST);

  /** One flow's path. */
  final class Pin {
    final List<Link> path;
    private final Set<Integer> barriers = new HashSet<>();
    private final List<Runnable> waiting = new ArrayList<>();

    private Pin(List<Link> path) {
      this.path = path;
    }

    /** Sends a packet once the rules are in place, after those that came before it. */
    void whenInPlace(Runnable delivery) {
      if (barriers.isEmpty()) {
        delivery.run();
      } else if (held < MAX_HELD) {
        held++;
        waiting.add(delivery);
      } else {
        overflow.note();
      }
    }
  }

  private final RuleSections rules;
  private final Scheduler scheduler;
  private final Cache<Match, Pin> recent;
  private final Map<Integer, Pin> byBarrier = new HashMap<>();
  private final OverloadCounter overflow =
      new OverloadCounter("A packet was dropped, as too many wait for their rules");
  private int lastXid;
  private int held;

  FlowPinning(RuleSections rules, Scheduler scheduler) {
    this.rules = rules;
    this.scheduler = scheduler;
    recent = BoundedCaches.cache(scheduler, MAX_FLOWS, MEMORY);
  }

  /** One direction of the packet's connection. */
  static Match flowOf(Packet packet) {
    Match.Builder flow = Match.builder();
    CONNECTION.stream().filter(packet::has).forEach(field -> flow.copy(field, packet));
    return flow.build();
  }

  Optional<Pin> recent(Match flow) {
    return Optional.ofNullable(recent.getIfPresent(flow));
  }

  /**
   * The first switch gets a rule, to end the racing, and so does each later one that has a choice.
   */
  Pin add(Match flow, List<Link> path, Predicate<DatapathId> hasChoice) {
    Pin pin = new Pin(path);
    recent.put(flow, pin);
    for (int hop = path.size() - 1; hop >= 0; hop--) {
      SwitchPort out = path.get(hop).from();
      if (hop > 0 && !hasChoice.test(out.datapath())) {
        continue;
      }
      rules.send(
          out.datapath(),
          FlowMod.add(flow, PRIORITY, List.of(Action.output(out.port())))
              .withTable(TABLE)
              .withTimeouts(IDLE_SECONDS, 0));
      lastXid = lastXid % Integer.MAX_VALUE + 1;
      pin.barriers.add(lastXid);
      byBarrier.put(lastXid, pin);
      rules.barrier(out.datapath(), lastXid);
    }
    scheduler.after(PATIENCE, () -> List.copyOf(pin.barriers).forEach(this::confirmed));
    return pin;
  }

  /** Takes the XID of a barrier's reply. */
  void confirmed(int xid) {
    Pin pin = byBarrier.remove(xid);
    if (pin != null && pin.barriers.remove(xid) && pin.barriers.isEmpty()) {
      held -= pin.waiting.size();
      pin.waiting.forEach(Runnable::run);
      pin.waiting.clear();
    }
  }

  /** Frees the flows to a host that leave by a port. */
  void release(long mac, SwitchPort out) {
    rules.send(
        out.datapath(),
        FlowMod.delete(Ecmp.to(mac).build()).withTable(TABLE).withOutPort(out.port()));
  }
}
