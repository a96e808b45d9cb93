package org.netengine.apps.learning;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.LongSupplier;

/** The port on which each MAC address was last seen, on one switch. */
final class HostTable {
  /** When the table is full, the host that was silent longest is forgotten. */
  static final int CAPACITY = 65_536;

  static final Duration MAX_AGE = Duration.ofMinutes(5);

  private record Sighting(int port, long at) {}

  private final LongSupplier clock;
  private final Map<Long, Sighting> hosts = new LinkedHashMap<>();

  HostTable(LongSupplier clock) {
    this.clock = clock;
  }

  /** Notes a host, and returns whether it has moved. An aged host counts: rules may lead to it. */
  boolean learn(long address, int port) {
    Sighting before = hosts.remove(address);
    hosts.put(address, new Sighting(port, clock.getAsLong()));
    if (hosts.size() > CAPACITY) {
      hosts.remove(hosts.keySet().iterator().next());
    }
    return before != null && before.port() != port;
  }

  OptionalInt portOf(long address) {
    Sighting last = hosts.get(address);
    if (last == null || clock.getAsLong() - last.at() >= MAX_AGE.toNanos()) {
      return OptionalInt.empty();
    }
    return OptionalInt.of(last.port());
  }

  void forgetPort(int port) {
    hosts.values().removeIf(sighting -> sighting.port() == port);
  }
}
