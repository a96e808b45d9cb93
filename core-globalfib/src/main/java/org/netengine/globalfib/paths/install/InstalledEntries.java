package org.netengine.globalfib.paths.install;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the module has in each switch. A switch is read when it is met, and what it holds is taken
 * over, so that traffic goes on across a restart.
 */
final class InstalledEntries {
  private static final Logger LOG = LoggerFactory.getLogger(InstalledEntries.class);

  /** Time for the other switches to connect and for links to be found, before old routes go. */
  private static final Duration SETTLING = Duration.ofSeconds(10);

  private static final Duration BEFORE_REREADING = Duration.ofSeconds(1);

  private record Reading(ModuleSession session, CompletableFuture<List<FlowStats>> rules) {}

  private final RouteCounters counters;
  private final Consumer<Duration> wake;
  private final Map<DatapathId, Reading> readings = new HashMap<>();
  private final Map<DatapathId, ModuleSession> known = new HashMap<>();
  private final Map<RouteEntry.Place, RouteEntry> entries = new HashMap<>();
  private final Map<RouteEntry.Place, Long> keptUntil = new HashMap<>();

  /** {@code wake} asks, from any thread, for another pass after a delay. */
  InstalledEntries(RouteCounters counters, Consumer<Duration> wake) {
    this.counters = counters;
    this.wake = wake;
  }

  /** Follows the module's sessions, without waiting for any switch. */
  void follow(Map<DatapathId, ModuleSession> sessions) {
    Map.copyOf(readings)
        .forEach(
            (datapath, reading) -> {
              if (!reading.session.equals(sessions.get(datapath))) {
                forget(datapath);
              }
            });
    sessions.forEach(
        (datapath, session) -> {
          Reading reading = readings.computeIfAbsent(datapath, unused -> startReading(session));
          if (reading.rules.isCompletedExceptionally()) {
            readings.remove(datapath);
            wake.accept(BEFORE_REREADING);
          } else if (reading.rules.isDone() && known.putIfAbsent(datapath, session) == null) {
            adopt(datapath, reading.rules.join());
          }
        });
  }

  private Reading startReading(ModuleSession session) {
    CompletableFuture<List<FlowStats>> rules = session.readRules();
    var unused = rules.whenComplete((read, failure) -> wake.accept(Duration.ZERO));
    return new Reading(session, rules);
  }

  private void adopt(DatapathId datapath, List<FlowStats> rules) {
    for (FlowStats rule : rules) {
      RouteEntry.of(datapath, rule)
          .ifPresent(
              entry -> {
                entries.put(entry.place(), entry);
                keptUntil.put(entry.place(), System.nanoTime() + SETTLING.toNanos());
              });
    }
  }

  private void forget(DatapathId datapath) {
    readings.remove(datapath);
    known.remove(datapath);
    entries.keySet().removeIf(place -> place.datapath().equals(datapath));
    keptUntil.keySet().retainAll(entries.keySet());
  }

  /** The switches whose entries are known, which are those that routes may use. */
  Set<DatapathId> switches() {
    return Set.copyOf(known.keySet());
  }

  Collection<RouteEntry> entries() {
    return entries.values();
  }

  boolean holds(RouteEntry entry) {
    return entry.equals(entries.get(entry.place()));
  }

  /** Whether the entry in a place may stay a little longer, though no route needs it. */
  boolean isKept(RouteEntry.Place place) {
    long left = keptUntil.getOrDefault(place, System.nanoTime()) - System.nanoTime();
    if (left > 0) {
      wake.accept(Duration.ofNanos(left));
    }
    return left > 0;
  }

  /** Lets an entry stay for a while, unless it has had its while. */
  void keep(RouteEntry.Place place, Duration time) {
    keptUntil.putIfAbsent(place, System.nanoTime() + time.toNanos());
  }

  void noteNeeded(RouteEntry.Place place) {
    keptUntil.remove(place);
  }

  /**
   * Sends entries, and waits for every switch.
   *
   * @param refused hears why an entry was
   * @return whether they are all in place
   */
  boolean add(List<RouteEntry> additions, BiConsumer<RouteEntry, String> refused) {
    return change(
        additions, RouteEntry::addition, entry -> entries.put(entry.place(), entry), refused);
  }

  boolean delete(List<RouteEntry> deletions) {
    return change(
        deletions,
        RouteEntry::deletion,
        entry -> entries.remove(entry.place()),
        (entry, cause) -> {});
  }

  private boolean change(
      List<RouteEntry> changes,
      Function<RouteEntry, FlowMod> command,
      Consumer<RouteEntry> done,
      BiConsumer<RouteEntry, String> refused) {
    readCounters(changes.stream().flatMap(entry -> Stream.ofNullable(entries.get(entry.place()))));
    Map<DatapathId, Map<Integer, RouteEntry>> sent = new HashMap<>();
    for (RouteEntry entry : changes) {
      DatapathId datapath = entry.place().datapath();
      sent.computeIfAbsent(datapath, unused -> new HashMap<>())
          .put(session(datapath).send(command.apply(entry)), entry);
    }
    Map<DatapathId, Map<Integer, String>> errors = askEach(sent.keySet(), ModuleSession::barrier);
    boolean whole = true;
    for (Map.Entry<DatapathId, Map<Integer, RouteEntry>> batch : sent.entrySet()) {
      Map<Integer, String> causes = errors.get(batch.getKey());
      whole &= causes != null && causes.isEmpty();
      if (causes == null) {
        forget(batch.getKey());
        wake.accept(Duration.ZERO);
        continue;
      }
      batch
          .getValue()
          .forEach(
              (xid, entry) -> {
                if (causes.containsKey(xid)) {
                  refused.accept(entry, causes.get(xid));
                } else {
                  keptUntil.remove(entry.place());
                  done.accept(entry);
                }
              });
    }
    return whole;
  }

  /** Brings the tallies of these entries up to date, as far as their switches answer. */
  void readCounters(Stream<RouteEntry> some) {
    Set<DatapathId> switches =
        some.filter(entry -> entry.counter() != 0)
            .map(entry -> entry.place().datapath())
            .collect(Collectors.toSet());
    askEach(switches, ModuleSession::readRules)
        .forEach(
            (datapath, rules) ->
                rules.forEach(
                    rule ->
                        RouteEntry.of(datapath, rule).ifPresent(it -> counters.read(it, rule))));
  }

  private ModuleSession session(DatapathId datapath) {
    return Objects.requireNonNull(known.get(datapath));
  }

  /** Asks all at once. Those that fail to answer are left out. */
  private <T> Map<DatapathId, T> askEach(
      Set<DatapathId> switches, Function<ModuleSession, CompletableFuture<T>> question) {
    Map<DatapathId, CompletableFuture<T>> asked = new HashMap<>();
    switches.forEach(datapath -> asked.put(datapath, question.apply(session(datapath))));
    Map<DatapathId, T> answers = new HashMap<>();
    asked.forEach(
        (datapath, answer) -> {
          try {
            answers.put(datapath, answer.join());
          } catch (CompletionException e) {
            LOG.warn(
                "Switch {} did not answer for the end-to-end rules: {}",
                datapath,
                String.valueOf(e.getCause()));
          }
        });
    return answers;
  }
}
