package org.netengine.hive.insight;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.netengine.api.hive.HiveStatus;

/**
 * A bee on this engine.
 *
 * @param cells how many have a value
 */
public record BeeReport(String name, int cells, SenderCounts.Counts counts) {
  private static final int LISTED_SENDERS = 5;

  /** What it takes of an engine's capacity. */
  int load() {
    return Math.max(1, cells);
  }

  double recent() {
    return counts.all().recent();
  }

  HiveStatus.Bee status(String engine) {
    Map<String, Long> senders = new LinkedHashMap<>();
    counts.senders().entrySet().stream()
        .sorted(Comparator.comparingLong(sender -> -sender.getValue().total()))
        .limit(LISTED_SENDERS)
        .forEach(sender -> senders.put(sender.getKey(), sender.getValue().total()));
    return new HiveStatus.Bee(name, engine, cells, counts.all().total(), counts.nanos(), senders);
  }
}
