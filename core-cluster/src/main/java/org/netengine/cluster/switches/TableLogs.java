package org.netengine.cluster.switches;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.cluster.Board;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Tenant;
import org.netengine.api.network.Network;
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;

/**
 * Keeps the tables of every switch on a board. Ten times a second, each engine adds one entry with
 * a record of the changes to each of its switches. A whole record takes the place of those that
 * have outgrown it. The others read along. An entry is a format u8 (1) and a list of records, each
 * after its switch, epoch and number, all u64, and a flag u8 that says whether it is whole.
 */
public final class TableLogs {
  private static final int FORMAT = 1;
  private static final Duration BETWEEN_WRITES = Duration.ofMillis(100);
  private static final int LEAST_WHOLE_BYTES = 1 << 20;

  /**
   * An entry stays while any of its records is needed, so even few changes end in a whole record.
   */
  private static final long LONGEST_LOG = Duration.ofMinutes(5).toNanos();

  /** Whole records take the loop's time, so they are spread over several writes. */
  private static final int WHOLE_BYTES_AT_ONCE = 1 << 20;

  /**
   * After engines have come or gone, Hazelcast has settled by then, and may have lost what had no
   * backup left.
   */
  private static final long BEFORE_REPAIR = Duration.ofSeconds(20).toNanos();

  private record Place(long epoch, long number) implements Comparable<Place> {
    static final Place START = new Place(Long.MIN_VALUE, 0);

    @Override
    public int compareTo(Place other) {
      return epoch != other.epoch
          ? Long.compare(epoch, other.epoch)
          : Long.compare(number, other.number);
    }

    Place next() {
      return new Place(epoch, number + 1);
    }
  }

  private record Part(DatapathId datapath, Place place, boolean whole, byte[] bytes) {
    void write(Writer out, byte[] compressed) {
      out.u64(datapath.value())
          .u64(place.epoch)
          .u64(place.number)
          .u8(whole ? 1 : 0)
          .block(compressed);
    }

    static Part read(Reader in) {
      return new Part(
          new DatapathId(in.u64()), new Place(in.u64(), in.u64()), in.u8() != 0, in.block());
    }
  }

  /** One switch's records. */
  private static final class Log {
    /** The key of the entry with each record that is still needed. */
    final NavigableMap<Place, String> needed = new TreeMap<>();

    /** Those that have come before an earlier one. */
    final Map<Place, byte[]> early = new HashMap<>();

    /** The latest whole record that is on the board. */
    Place base = Place.START;

    /** The last that was read, or written here. */
    Place position = Place.START;

    /** What may still be written before a whole record is due. */
    long bytesLeft;

    long wholeDueAt;
  }

  private final JoinedCluster cluster;
  private final Board board;
  private final OwnedSwitchListeners ownedListeners;
  private final Network network;
  private final String keyPrefix = UUID.randomUUID() + "/";
  private final Map<DatapathId, Log> logs = new HashMap<>();
  private final Map<DatapathId, Log> owned = new LinkedHashMap<>();

  /** For each entry on the board, how many of its records are needed. */
  private final Map<String, Integer> uses = new HashMap<>();

  private final Set<String> useless = new HashSet<>();
  private List<EngineId> engines = List.of();
  private long repairAt = Long.MAX_VALUE;
  private long writes;
  private boolean started;

  public TableLogs(JoinedCluster cluster, OwnedSwitchListeners ownedListeners, Network network) {
    this.cluster = cluster;
    this.ownedListeners = ownedListeners;
    this.network = network;
    board = cluster.board("tables");
  }

  public CompletableFuture<Map<String, byte[]>> read() {
    return board.readAll();
  }

  /**
   * Gives a new listener what was {@link #read}, before it can be given a switch. Call this on the
   * loop.
   */
  public void start(Map<String, byte[]> stored) {
    logs.clear();
    uses.clear();
    stored.forEach(this::take);
    if (!started) {
      started = true;
      board.watch(
          (key, value) -> value.ifPresentOrElse(entry -> take(key, entry), () -> forget(key)));
      write();
    }
  }

  private Log log(DatapathId datapath) {
    return logs.computeIfAbsent(datapath, unused -> new Log());
  }

  private void forget(String key) {
    uses.remove(key);
    useless.remove(key);
  }

  private void take(String key, byte[] entry) {
    Reader in = Reader.of(entry);
    if (!uses.containsKey(key) && in.u8() == FORMAT) {
      List<Part> parts = in.list(Part::read);
      uses.put(key, parts.size());
      for (Part part : parts) {
        account(key, part);
        follow(part);
      }
    }
  }

  private void account(String key, Part part) {
    Log log = log(part.datapath);
    log.needed.put(part.place, key);
    log.base = part.whole && part.place.compareTo(log.base) > 0 ? part.place : log.base;
    Map<Place, String> outdated = log.needed.headMap(log.base);
    for (String other : outdated.values()) {
      if (Objects.equals(uses.computeIfPresent(other, (unused, count) -> count - 1), 0)) {
        useless.add(other);
      }
    }
    outdated.clear();
  }

  private void follow(Part part) {
    Log log = log(part.datapath);
    if (owned.containsKey(part.datapath) || part.place.compareTo(log.position) <= 0) {
      return;
    }
    if (part.whole) {
      log.position = part.place;
      log.early.keySet().removeIf(other -> other.compareTo(part.place) < 0);
      ownedListeners.tenant().copy(part.datapath, part.bytes, true);
    } else {
      log.early.put(part.place, part.bytes);
    }
    while (log.early.containsKey(log.position.next())) {
      log.position = log.position.next();
      ownedListeners
          .tenant()
          .copy(part.datapath, requireNonNull(log.early.remove(log.position)), false);
    }
  }

  void own(DatapathId datapath, long epoch) {
    Log log = log(datapath);
    log.position = new Place(epoch, 0);
    log.early.clear();
    log.bytesLeft = 0;
    owned.put(datapath, log);
  }

  /** Shares the tables that this engine had at the end of an epoch, which the board has lost. */
  CompletableFuture<Void> bringBack(DatapathId datapath, long epoch) {
    Place end = new Place(epoch, Long.MAX_VALUE);
    log(datapath).position = end;
    return put(List.of(new Part(datapath, end, true, ownedListeners.tenant().record(datapath))));
  }

  void disown(DatapathId datapath) {
    owned.remove(datapath);
  }

  /** The next write waits for this one, and changes gather meanwhile. */
  private void write() {
    repairIfDue();
    removeUseless();
    List<Part> parts = gather();
    if (parts.isEmpty()) {
      network.loop().schedule(BETWEEN_WRITES, this::write);
      return;
    }
    cluster
        .inbox()
        .when(
            put(parts),
            done -> network.loop().schedule(BETWEEN_WRITES, this::write),
            this::notWritten);
  }

  private CompletableFuture<Void> put(List<Part> parts) {
    String key = keyPrefix + ++writes;
    Tenant tenant = ownedListeners.tenant();
    return CompletableFuture.completedFuture(parts)
        .thenApplyAsync(all -> encode(all, tenant), cluster.worker())
        .thenCompose(entry -> board.write(Map.of(key, entry)));
  }

  private static byte[] encode(List<Part> parts, Tenant tenant) {
    Iterator<byte[]> records = tenant.compress(parts.stream().map(Part::bytes).toList()).iterator();
    Writer out = new Writer().u8(FORMAT);
    return out.list(parts, part -> part.write(out, records.next())).toBytes();
  }

  private List<Part> gather() {
    List<Part> parts = new ArrayList<>();
    long now = network.loop().now();
    long room = WHOLE_BYTES_AT_ONCE;
    for (Map.Entry<DatapathId, Log> each : owned.entrySet()) {
      Log log = each.getValue();
      boolean due = log.bytesLeft <= 0 || (log.wholeDueAt <= now && room > 0);
      byte[] changes = due ? null : ownedListeners.tenant().changes(each.getKey());
      if (changes == null && room > 0) {
        byte[] whole = ownedListeners.tenant().record(each.getKey());
        room -= whole.length;
        log.position = log.position.next();
        log.bytesLeft = Math.max(LEAST_WHOLE_BYTES, 2L * whole.length);
        log.wholeDueAt = Long.MAX_VALUE;
        parts.add(new Part(each.getKey(), log.position, true, whole));
      } else if (changes != null && changes.length > 0) {
        log.position = log.position.next();
        log.bytesLeft -= changes.length;
        log.wholeDueAt = Math.min(log.wholeDueAt, now + LONGEST_LOG);
        parts.add(new Part(each.getKey(), log.position, false, changes));
      }
    }
    return parts;
  }

  /** Every engine finds the same entries useless, so one removes them. */
  private void removeUseless() {
    if (!useless.isEmpty() && cluster.isLeader()) {
      cluster.inbox().when(board.remove(Set.copyOf(useless)), removed -> {}, this::report);
      useless.clear();
    }
  }

  private void repairIfDue() {
    long now = network.loop().now();
    if (!engines.equals(cluster.engines())) {
      engines = cluster.engines();
      repairAt = now + BEFORE_REPAIR;
    } else if (repairAt <= now) {
      repairAt = Long.MAX_VALUE;
      owned.values().forEach(log -> log.wholeDueAt = now);
    }
  }

  private void notWritten(Throwable failure) {
    report(failure);
    owned.values().forEach(log -> log.bytesLeft = 0);
    network.loop().schedule(BETWEEN_WRITES.multipliedBy(10), this::write);
  }

  private void report(Throwable failure) {
    network
        .incidents()
        .report(
            "tables_not_shared", () -> "Hazelcast does not take the modules' tables: " + failure);
  }
}
