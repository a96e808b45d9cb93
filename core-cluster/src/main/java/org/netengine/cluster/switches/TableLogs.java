package org.netengine.cluster.switches;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.cluster.Board;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.Network;
import org.netengine.cluster.JoinedCluster;
import org.netengine.netip.DatapathId;

/**
 * Keeps the tables of every switch on a board. The owner adds a record of the changes ten times a
 * second, and replaces them all by a whole one when they have outgrown it. The others read along. A
 * key is the switch, the epoch and a number, with a {@code w} at the end if the record is whole.
 */
public final class TableLogs {
  private static final Duration BETWEEN_WRITES = Duration.ofMillis(100);
  private static final int LEAST_WHOLE_BYTES = 1 << 20;
  private static final int MAX_RECORDS = 1024;

  /**
   * Whole records take the loop's time, so after a failover they are spread over several writes.
   */
  private static final int WHOLE_BYTES_AT_ONCE = 1 << 20;

  /**
   * After engines have come or gone, Hazelcast has settled by then, and may have lost what had no
   * backup left.
   */
  private static final long BEFORE_REPAIR = Duration.ofSeconds(20).toNanos();

  private record Place(long epoch, long number, boolean whole) implements Comparable<Place> {
    static final Place START = new Place(Long.MIN_VALUE, 0, false);

    @Override
    public int compareTo(Place other) {
      return epoch != other.epoch
          ? Long.compare(epoch, other.epoch)
          : Long.compare(number, other.number);
    }

    String key(DatapathId datapath) {
      return "0x"
          + Long.toHexString(datapath.value())
          + "/"
          + epoch
          + "/"
          + number
          + (whole ? "/w" : "");
    }
  }

  /** One switch's records. */
  private static final class Log {
    final NavigableSet<Place> stored = new TreeSet<>();

    /** Those that have come before an earlier one. */
    final Map<Place, byte[]> early = new HashMap<>();

    /** The last that was read, or written here. */
    Place position = Place.START;

    /** What may still be written before a whole record is due. */
    long bytesLeft;

    int recordsLeft;
  }

  private final JoinedCluster cluster;
  private final Board board;
  private final Residents residents;
  private final Network network;
  private final Map<DatapathId, Log> logs = new HashMap<>();
  private final Map<DatapathId, Log> owned = new LinkedHashMap<>();
  private List<EngineId> engines = List.of();
  private long repairAt = Long.MAX_VALUE;
  private boolean started;

  public TableLogs(JoinedCluster cluster, Residents residents, Network network) {
    this.cluster = cluster;
    this.residents = residents;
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
    stored.forEach(this::take);
    if (!started) {
      started = true;
      board.watch(
          (key, value) -> value.ifPresentOrElse(record -> take(key, record), () -> forget(key)));
      write();
    }
  }

  private static Map.Entry<DatapathId, Place> parse(String key) {
    List<String> parts = List.of(key.split("/", -1));
    return Map.entry(
        DatapathId.parse(parts.get(0)),
        new Place(Long.parseLong(parts.get(1)), Long.parseLong(parts.get(2)), parts.size() > 3));
  }

  private Log log(DatapathId datapath) {
    return logs.computeIfAbsent(datapath, unused -> new Log());
  }

  private void forget(String key) {
    Map.Entry<DatapathId, Place> name = parse(key);
    log(name.getKey()).stored.remove(name.getValue());
    log(name.getKey()).early.remove(name.getValue());
  }

  private void take(String key, byte[] record) {
    Map.Entry<DatapathId, Place> name = parse(key);
    DatapathId datapath = name.getKey();
    Place place = name.getValue();
    Log log = log(datapath);
    log.stored.add(place);
    if (owned.containsKey(datapath) || place.compareTo(log.position) <= 0) {
      return;
    }
    if (place.whole) {
      log.position = place;
      log.early.keySet().removeIf(other -> other.compareTo(place) < 0);
      residents.tenant().copy(datapath, record, true);
    } else {
      log.early.put(place, record);
    }
    for (Place next = after(log.position, false);
        log.early.containsKey(next);
        next = after(next, false)) {
      log.position = next;
      residents.tenant().copy(datapath, requireNonNull(log.early.remove(next)), false);
    }
  }

  private static Place after(Place place, boolean whole) {
    return new Place(place.epoch, place.number + 1, whole);
  }

  void own(DatapathId datapath, long epoch) {
    Log log = log(datapath);
    log.position = new Place(epoch, 0, false);
    log.early.clear();
    log.recordsLeft = 0;
    owned.put(datapath, log);
  }

  void disown(DatapathId datapath) {
    owned.remove(datapath);
  }

  /** The next write waits for this one, and changes gather meanwhile. */
  private void write() {
    repairIfDue();
    Map<String, byte[]> records = new HashMap<>();
    Map<DatapathId, Place> wholes = new HashMap<>();
    long room = WHOLE_BYTES_AT_ONCE;
    for (Map.Entry<DatapathId, Log> each : owned.entrySet()) {
      Log log = each.getValue();
      byte[] record =
          log.recordsLeft > 0 && log.bytesLeft > 0
              ? residents.tenant().changes(each.getKey())
              : null;
      if (record == null && room > 0) {
        record = residents.tenant().record(each.getKey());
        room -= record.length;
        log.position = after(log.position, true);
        log.bytesLeft = Math.max(LEAST_WHOLE_BYTES, 2L * record.length);
        log.recordsLeft = MAX_RECORDS;
        wholes.put(each.getKey(), log.position);
      } else if (record != null && record.length > 0) {
        log.position = after(log.position, false);
        log.bytesLeft -= record.length;
        log.recordsLeft--;
      } else {
        continue;
      }
      records.put(log.position.key(each.getKey()), record);
    }
    cluster
        .inbox()
        .when(
            records.isEmpty()
                ? CompletableFuture.<Void>completedFuture(null)
                : board.write(records),
            done -> written(wholes),
            this::notWritten);
  }

  private void repairIfDue() {
    long now = network.loop().now();
    if (!engines.equals(cluster.engines())) {
      engines = cluster.engines();
      repairAt = now + BEFORE_REPAIR;
    } else if (repairAt <= now) {
      repairAt = Long.MAX_VALUE;
      owned.values().forEach(log -> log.recordsLeft = 0);
    }
  }

  private void written(Map<DatapathId, Place> wholes) {
    Set<String> outdated = new HashSet<>();
    wholes.forEach(
        (datapath, whole) ->
            log(datapath)
                .stored
                .headSet(whole)
                .forEach(place -> outdated.add(place.key(datapath))));
    if (!outdated.isEmpty()) {
      cluster.inbox().when(board.remove(outdated), removed -> {}, this::report);
    }
    network.loop().schedule(BETWEEN_WRITES, this::write);
  }

  private void notWritten(Throwable failure) {
    report(failure);
    owned.values().forEach(log -> log.recordsLeft = 0);
    network.loop().schedule(BETWEEN_WRITES.multipliedBy(10), this::write);
  }

  private void report(Throwable failure) {
    network
        .incidents()
        .report(
            "tables_not_shared", () -> "Hazelcast does not take the modules' tables: " + failure);
  }
}
