package org.netengine.apps.fabric;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.netengine.api.topology.SwitchPort;
import org.netengine.apps.api.Scheduler;
import org.netengine.flow.match.Field;
import org.netengine.flow.packet.Packet;

/**
 * Tells a host that has moved from one that is attached to two switches. Both turn up on a new
 * port, but only the second still answers a question that is sent to the old one.
 */
final class HostMoveDetector {
  /** Questions come from addresses that start so, and each answer goes to that of its question. */
  static final long ASKER = 0x024E_4551_0000L;

  private static final int ASKERS = 1 << 16;
  private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(30);
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  private record Question(TrackedHost station, SwitchPort port) {}

  private final Map<Long, Question> open = new HashMap<>();
  private final Set<TrackedHost> watched = new HashSet<>();
  private final HostTracker hostTracker;
  private final Scheduler scheduler;
  private final BiConsumer<SwitchPort, Packet> send;
  private int asked;

  HostMoveDetector(
      HostTracker hostTracker, Scheduler scheduler, BiConsumer<SwitchPort, Packet> send) {
    this.hostTracker = hostTracker;
    this.scheduler = scheduler;
    this.send = send;
  }

  /** Asks whether a host is on a port too. If it was thought to be and stays silent, it is not. */
  void ask(TrackedHost station, SwitchPort port) {
    IpAddress address = station.address;
    long asker = ASKER + 1 + asked++ % (ASKERS - 1);
    asked %= ASKERS - 1;
    if (address == null || open.putIfAbsent(asker, new Question(station, port)) != null) {
      return;
    }
    send.accept(port, AddressResolution.question(address, asker));
    scheduler.after(
        PATIENCE,
        () -> {
          if (open.remove(asker) != null && station.ports.size() > 1) {
            hostTracker.place(
                station, station.ports.stream().filter(it -> !it.equals(port)).toList());
          }
        });
  }

  /** Takes a packet if it is an answer. It may come over either link, so its port means nothing. */
  boolean takes(Packet packet, FabricSnapshot wiring) {
    Question question = open.get(packet.get(Field.ETH_DST));
    if (question == null || question.station.mac() != packet.get(Field.ETH_SRC)) {
      return false;
    }
    open.remove(packet.get(Field.ETH_DST));
    TrackedHost station = question.station;
    if (station.ports.size() == 1
        && station.portOn(question.port.datapath()).isEmpty()
        && wiring.isEdge(question.port)) {
      hostTracker.place(station, List.of(station.ports.get(0), question.port));
      if (watched.add(station)) {
        scheduler.after(BETWEEN_CHECKS, () -> check(station));
      }
    }
    return true;
  }

  private void check(TrackedHost station) {
    if (station.ports.size() > 1) {
      station.ports.forEach(port -> ask(station, port));
      scheduler.after(BETWEEN_CHECKS, () -> check(station));
    } else {
      watched.remove(station);
    }
  }
}
