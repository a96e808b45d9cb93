package org.netengine.globalfib.paths.install;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.api.paths.RuleStatus;
import org.netengine.flow.action.Action;
import org.netengine.flow.openflow.FlowStats;
import org.netengine.netip.DatapathId;

/** The traffic of each counted rule, summed over the entries that count it now and did before. */
final class RouteCounters {
  private record Purpose(List<String> rules, RouteEntry.Place place, List<Action> actions) {}

  private static final class Tally {
    final DatapathId datapath;
    final Set<String> rules;
    final int labelBytes;
    long packets;
    long bytes;

    Tally(Purpose purpose, int labelBytes) {
      datapath = purpose.place.datapath();
      rules = new HashSet<>(purpose.rules);
      this.labelBytes = labelBytes;
    }
  }

  private final Map<Purpose, Integer> numbers = new HashMap<>();
  private final Map<Integer, Tally> tallies = new HashMap<>();
  private final Map<String, Long> packets = new HashMap<>();
  private final Map<String, Long> bytes = new HashMap<>();

  /** Entries of an earlier run may still be in the switches. */
  private int lastNumber = new Random().nextInt();

  /** The number for an entry that counts these rules, or 0 if there are none. */
  int of(List<String> rules, RouteEntry.Place place, List<Action> actions, int labelBytes) {
    if (rules.isEmpty()) {
      return 0;
    }
    return numbers.computeIfAbsent(
        new Purpose(rules, place, actions),
        purpose -> {
          lastNumber = lastNumber == -1 ? 1 : lastNumber + 1;
          tallies.put(lastNumber, new Tally(purpose, labelBytes));
          return lastNumber;
        });
  }

  /** Takes in what a switch says of an entry. */
  void read(RouteEntry entry, FlowStats reading) {
    Tally tally = tallies.get(entry.counter());
    if (tally == null) {
      return;
    }
    boolean reset = reading.packets() < tally.packets;
    long morePackets = reading.packets() - (reset ? 0 : tally.packets);
    long moreBytes = reading.bytes() - (reset ? 0 : tally.bytes) - morePackets * tally.labelBytes;
    tally.packets = reading.packets();
    tally.bytes = reading.bytes();
    for (String rule : tally.rules) {
      packets.merge(rule, morePackets, Long::sum);
      bytes.merge(rule, moreBytes, Long::sum);
    }
  }

  /** Forgets the tallies of entries that are gone. What they counted stays in the sums. */
  void keepOnly(Collection<RouteEntry> installed) {
    Set<Integer> alive = installed.stream().map(RouteEntry::counter).collect(Collectors.toSet());
    tallies.keySet().retainAll(alive);
    numbers.values().retainAll(alive);
  }

  /** Forgets a rule, though its entries may stay for a while. */
  void forget(String rule) {
    numbers.keySet().removeIf(purpose -> purpose.rules.contains(rule));
    tallies.values().forEach(tally -> tally.rules.remove(rule));
    packets.remove(rule);
    bytes.remove(rule);
  }

  RuleStatus.Count of(String rule, Stream<RouteEntry> inUse) {
    List<DatapathId> switches =
        inUse
            .flatMap(entry -> Stream.ofNullable(tallies.get(entry.counter())))
            .filter(tally -> tally.rules.contains(rule))
            .map(tally -> tally.datapath)
            .distinct()
            .sorted()
            .toList();
    return new RuleStatus.Count(
        packets.getOrDefault(rule, 0L), bytes.getOrDefault(rule, 0L), switches);
  }
}
