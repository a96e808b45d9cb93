package org.netengine.cluster.switches;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.EventLoop;
import org.netengine.cluster.zookeeper.EngineRecord;
import org.netengine.cluster.zookeeper.Membership;
import org.netengine.netip.DatapathId;

/**
 * Evens out load. Each engine says what its switches weigh, and in each round the heaviest gives
 * one switch to the lightest, if that narrows the gap by enough to be worth it.
 */
final class SwitchBalancer {
  private static final Duration ROUND = Duration.ofSeconds(2);

  /** An idle switch weighs as much as this many events a second. */
  private static final int IDLE_WEIGHT = 100;

  /** A switch is not offered again for so long, whether it moved or not. */
  private static final long REST = Duration.ofSeconds(30).toNanos();

  /** Loads that differ by no more than this share count as even. */
  private static final double TOLERANCE = 0.2;

  private final SwitchAttachments attachments;
  private final SwitchMigrator mover;
  private final Membership membership;
  private final EventLoop loop;
  private final Map<DatapathId, Long> restsUntil = new HashMap<>();
  private Map<DatapathId, Long> weights = Map.of();
  private boolean moving;

  SwitchBalancer(SwitchAttachments attachments, SwitchMigrator mover) {
    this.attachments = attachments;
    this.mover = mover;
    membership = attachments.around().cluster().membership();
    loop = attachments.around().loop();
  }

  void start() {
    loop.schedule(ROUND, this::start);
    weigh();
    long load = weights.values().stream().mapToLong(Long::longValue).sum();
    membership.setLoad(load);
    restsUntil.values().removeIf(until -> until <= loop.now());
    List<EngineRecord> others =
        membership.engineRecords().stream()
            .filter(it -> !it.draining() && !membership.holds(it.id()))
            .toList();
    if (!moving && !others.isEmpty() && others.stream().allMatch(it -> it.load() <= load)) {
      EngineRecord lightest = Collections.min(others, Comparator.comparingLong(EngineRecord::load));
      choose(Maps.filterKeys(weights, it -> !restsUntil.containsKey(it)), load, lightest.load())
          .ifPresent(datapath -> move(datapath, lightest.id()));
    }
  }

  /** Half of a weight is the last round's, which smooths bursts. */
  private void weigh() {
    Map<DatapathId, Long> now = new HashMap<>();
    for (SwitchAttachment attachment : attachments.owned()) {
      long weight = IDLE_WEIGHT + attachment.events / ROUND.toSeconds();
      attachment.events = 0;
      now.put(attachment.id(), (weight + weights.getOrDefault(attachment.id(), weight)) / 2);
    }
    weights = now;
  }

  /**
   * The switch whose move leaves the two loads closest, if they are far apart and it brings them
   * nearer.
   */
  static Optional<DatapathId> choose(Map<DatapathId, Long> weights, long own, long lightest) {
    long gap = own - lightest;
    return weights.entrySet().stream()
        .filter(it -> gap > TOLERANCE * own && it.getValue() < (1 - TOLERANCE) * gap)
        .min(Comparator.comparingLong(it -> Math.abs(gap - 2 * it.getValue())))
        .map(Map.Entry::getKey);
  }

  /** The next move waits a round, until both engines have said what they weigh now. */
  private void move(DatapathId datapath, EngineId target) {
    moving = true;
    restsUntil.put(datapath, loop.now() + REST);
    Runnable over = () -> loop.schedule(ROUND, () -> moving = false);
    attachments
        .around()
        .cluster()
        .inbox()
        .when(mover.move(datapath, target), moved -> over.run(), failure -> over.run());
  }
}
