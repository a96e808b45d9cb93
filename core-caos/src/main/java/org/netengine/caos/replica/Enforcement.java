package org.netengine.caos.replica;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.netengine.api.forwarding.Emission;
import org.netengine.api.forwarding.Guard;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.topology.SwitchPort;
import org.netengine.caos.datapath.Datapath;
import org.netengine.caos.link.PacketScreen;
import org.netengine.caos.link.Ports;
import org.netengine.flow.action.Copy;
import org.netengine.flow.action.Port;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * Puts the engine's packets and new switches to the guard of the invariants. While one is expected
 * but absent, as at the start, nothing passes. With none, each call tests one field.
 */
public final class Enforcement implements PacketScreen {
  static final String ABSENT =
      "invariants are enforced, but the bundle that checks them (core-globalfib) is not running";

  private static final long PATIENCE = Duration.ofSeconds(10).toNanos();

  private final EventLoop loop;
  private final Incidents incidents;

  /** The switches that modules have yet to meet, each with the time to complain of that. */
  private final Map<DatapathId, Long> heldBack = new HashMap<>();

  private Consumer<Boolean> changes = enforced -> {};
  private @Nullable Guard guard;
  private boolean expected;
  private boolean active;
  private PacketSources sources = new PacketSources();

  public Enforcement(EventLoop loop, Incidents incidents) {
    this.loop = loop;
    this.incidents = incidents;
  }

  /** Goes on as the last run left off, and tells the listener whenever that changes. */
  public void restore(boolean enforced, Consumer<Boolean> listener) {
    expected = enforced;
    active = enforced;
    changes = listener;
  }

  void guardWith(@Nullable Guard next) {
    guard = next;
    active = next != null && next.screensPackets();
    // The new guard does not know which of these frames the old one had sent.
    sources = new PacketSources();
    if (expected != (next != null)) {
      expected = next != null;
      changes.accept(expected);
    }
  }

  /** The guard's bundle has stopped, which does not lift the invariants. */
  void loseGuard() {
    guard = null;
  }

  @Nullable Guard guard() {
    return guard;
  }

  boolean isExpected() {
    return expected;
  }

  @Override
  public boolean isActive() {
    return active;
  }

  /** Call this before a switch is connected. */
  public void connecting(DatapathId datapath) {
    if (expected) {
      heldBack.put(datapath, loop.now() + PATIENCE);
    }
  }

  @Override
  public boolean holdsBack(DatapathId datapath) {
    return heldBack.containsKey(datapath);
  }

  /** The switches that modules may meet from now on. */
  public List<DatapathId> release(Predicate<DatapathId> isConnected) {
    if (heldBack.isEmpty()) {
      return List.of();
    }
    heldBack.keySet().removeIf(isConnected.negate());
    List<DatapathId> ready = new ArrayList<>();
    heldBack.forEach(
        (datapath, deadline) -> {
          if (!expected || (guard != null && guard.knowsLinksOf(datapath))) {
            ready.add(datapath);
          } else if (loop.now() > deadline) {
            String cause = guard == null ? ABSENT : "its ports have yet to be listed and probed";
            report("modules wait for switch " + datapath + ": " + cause);
          }
        });
    ready.forEach(heldBack::remove);
    return ready;
  }

  private void report(String detail) {
    incidents.report("invariant_enforced", () -> detail);
  }

  /** Sees each message of a switch before the core acts on it. */
  public void note(Datapath datapath, byte[] message) {
    if (!active || guard == null || Kind.of(message) != Kind.PACKET_IN) {
      return;
    }
    PacketIn event;
    try {
      event = PacketIn.decode(message);
    } catch (OpenFlowException e) {
      return; // The core refuses it too, and counts it.
    }
    DatapathId id = datapath.channel().id();
    PacketIn kept = event.bufferId() == PacketIn.NO_BUFFER ? event : sources.addBuffer(id, event);
    SwitchPort port = new SwitchPort(id, event.packet().inPort());
    // Before a port is probed, what comes in there may be from another switch.
    if (port.port() != Port.CONTROLLER && guard.knowsLinkOf(port)) {
      boolean maybeRewritten =
          (!event.miss() || event.table() > 0)
              && datapath.allTables().stream().anyMatch(it -> datapath.ownedBy(it) != null);
      Emission.Source source = new Emission.Source(port, maybeRewritten);
      sources.add(event.packet(), source, loop.now());
      if (kept.packet().bytes().length < event.packet().bytes().length) {
        sources.add(kept.packet(), source, loop.now());
      }
    }
  }

  @Override
  public @Nullable PacketIn buffered(DatapathId datapath, int bufferId) {
    return sources.buffered(datapath, bufferId);
  }

  @Override
  public List<Copy> admit(DatapathId datapath, Ports ports, Packet packet, List<Copy> copies) {
    if (!active || copies.isEmpty()) {
      return copies;
    }
    if (guard == null) {
      report("withheld a packet on switch " + datapath + ": " + ABSENT);
      return List.of();
    }
    if (!ports.areKnown()) {
      report("withheld a packet on switch " + datapath + ", which has yet to list its ports");
      return List.of();
    }
    List<List<Copy>> resolved =
        copies.stream().map(copy -> resolve(copy, packet.inPort(), ports)).toList();
    List<Copy> asked = resolved.stream().flatMap(List::stream).distinct().toList();
    List<Copy> admitted =
        guard.admit(
            new Emission(datapath, packet, sources.of(datapath, packet, loop.now()), asked));
    if (admitted.size() == asked.size()) {
      return copies;
    }
    Set<Copy> allowed = new HashSet<>(admitted);
    List<Copy> left = new ArrayList<>();
    for (int i = 0; i < copies.size(); i++) {
      if (allowed.containsAll(resolved.get(i))) {
        left.add(copies.get(i));
      } else if (Port.isFlood(copies.get(i).port())) {
        resolved.get(i).stream().filter(allowed::contains).forEach(left::add);
      }
    }
    return left;
  }

  /**
   * A copy for each port that an output may reach, also those that are down, since the switch hears
   * first when one comes up. Which of them {@code NORMAL} would choose cannot be told.
   */
  private static List<Copy> resolve(Copy copy, int ingress, Ports ports) {
    int output = copy.port();
    if (Port.isFlood(output) || output == Port.NORMAL) {
      return ports.all().stream()
          .map(port -> port.getPortNo().getPortNumber())
          .filter(port -> port != ingress && (output != Port.FLOOD || ports.floods(port)))
          .map(port -> new Copy(port, copy.rewrite()))
          .toList();
    }
    if (output == Port.IN_PORT) {
      return ingress == Port.CONTROLLER ? List.of() : List.of(new Copy(ingress, copy.rewrite()));
    }
    return output == ingress || output == Port.CONTROLLER ? List.of() : List.of(copy);
  }
}
