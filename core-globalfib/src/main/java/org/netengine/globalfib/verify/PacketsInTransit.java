package org.netengine.globalfib.verify;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.netengine.api.forwarding.Change;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.match.Bits;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.packet.Packet;
import org.netengine.netip.DatapathId;

/**
 * The packets that the engine has sent over links. When one comes back from a later switch, nothing
 * in it says where it entered or where it has been.
 */
final class PacketsInTransit {
  /** For each of the two kinds of record. */
  static final int CAPACITY = 65_536;

  /** Well over the time for which the core vouches for a PACKET_IN. */
  static final Duration RETENTION = Duration.ofSeconds(30);

  private static final int HEADER_BYTES = 256;
  private static final Bits IN_PORT = Bits.maskOf(Field.IN_PORT);

  /** A packet comes in at a port. */
  record Stop(SwitchPort port, Packet packet, Set<Restriction> restrictions, PacketPath path) {}

  private record Entry(Stop stop, List<Bits> views, long at) {}

  private final LongSupplier clock;

  /** The oldest first. One that is forgotten early would leak, so none gives way to a new one. */
  private final Map<DatapathId, Map<PortVisit, Entry>> restricted = new HashMap<>();

  private int restrictedCount;

  /** The oldest first. A loop is quick, so the latest are enough. */
  private final Map<PortVisit, PacketPath> paths = new LinkedHashMap<>();

  PacketsInTransit(LongSupplier clock) {
    this.clock = clock;
  }

  Set<Restriction> restrictionsAt(PortVisit visit) {
    Entry entry = restrictedAt(visit.port().datapath()).get(visit);
    return entry == null ? Set.of() : entry.stop.restrictions;
  }

  @Nullable PacketPath pathTo(PortVisit visit) {
    return paths.get(visit);
  }

  /** The restricted packets that a change concerns. */
  List<Stop> concernedBy(Change change) {
    Match changed = change.packets().ignoring(IN_PORT);
    List<Stop> stops = new ArrayList<>();
    for (Entry entry : restrictedAt(change.datapath()).values()) {
      if (entry.views.stream().anyMatch(changed::matches)) {
        stops.add(entry.stop);
      }
    }
    return stops;
  }

  private Map<PortVisit, Entry> restrictedAt(DatapathId datapath) {
    Map<PortVisit, Entry> entries = restricted.getOrDefault(datapath, Map.of());
    expire(entries);
    return entries;
  }

  private void expire(Map<PortVisit, Entry> entries) {
    long oldest = clock.getAsLong() - RETENTION.toNanos();
    for (Iterator<Entry> each = entries.values().iterator();
        each.hasNext() && each.next().at - oldest < 0; ) {
      each.remove();
      restrictedCount--;
    }
  }

  /** Notes all the stops of one packet, or returns false if there is no room for them. */
  boolean addRestrictions(List<Stop> stops) {
    List<Stop> some = stops.stream().filter(stop -> !stop.restrictions.isEmpty()).toList();
    long fresh = some.stream().filter(stop -> restrictionsAt(stop.path.last()).isEmpty()).count();
    if (restrictedCount + fresh > CAPACITY) {
      restricted.values().forEach(this::expire);
      restricted.values().removeIf(Map::isEmpty);
    }
    if (restrictedCount + fresh > CAPACITY) {
      return false;
    }
    some.forEach(this::addRestrictions);
    return true;
  }

  private void addRestrictions(Stop stop) {
    Map<PortVisit, Entry> entries =
        restricted.computeIfAbsent(stop.port.datapath(), unused -> new LinkedHashMap<>());
    PortVisit visit = stop.path.last();
    Set<Restriction> all = new LinkedHashSet<>(stop.restrictions);
    Entry before = entries.remove(visit);
    if (before == null) {
      restrictedCount++;
    } else {
      all.addAll(before.stop.restrictions);
    }
    byte[] frame = stop.packet.bytes();
    Packet head =
        new Packet(Arrays.copyOf(frame, Math.min(frame.length, HEADER_BYTES)), stop.port.port());
    Stop kept = new Stop(stop.port, head, Set.copyOf(all), new PacketPath(visit, null));
    entries.put(visit, new Entry(kept, PacketViews.all(head), clock.getAsLong()));
  }

  void addPaths(List<Stop> stops) {
    for (Stop stop : stops) {
      paths.remove(stop.path.last());
      paths.put(stop.path.last(), stop.path);
      if (paths.size() > CAPACITY) {
        paths.remove(paths.keySet().iterator().next());
      }
    }
  }
}
