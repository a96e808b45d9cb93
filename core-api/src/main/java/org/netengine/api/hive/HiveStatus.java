package org.netengine.api.hive;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One application across the cluster. Counts are totals of the engines that answered, since the
 * module started on each. Bytes are those of the messages, without envelopes and backups.
 *
 * @param engines in the order in which they joined
 * @param traffic the entries of the matrix that are not zero
 * @param busiestBees at most {@link #LISTED_BEES}, the busiest first
 */
public record HiveStatus(
    String module,
    String application,
    List<Engine> engines,
    List<Traffic> traffic,
    List<Handler> handlers,
    List<Bee> busiestBees,
    Optional<Bottleneck> centralised) {
  public static final int LISTED_BEES = 100;

  /**
   * What one engine holds. If it did not answer, the numbers are 0.
   *
   * @param moves how many bees have migrated away from it
   */
  public record Engine(String name, boolean answered, int bees, int cells, long moves) {}

  /**
   * The messages that bees, switches and timers on one engine sent to those on another, or itself.
   */
  public record Traffic(String from, String to, long messages, long bytes) {}

  /**
   * What a handler has done.
   *
   * @param needs its declaration in words
   * @param caused for each kind of message and command, how many calls emitted some
   * @param lastFailure empty if there was none
   */
  public record Handler(
      String name,
      String trigger,
      String needs,
      long calls,
      long failures,
      long nanos,
      Map<String, Long> caused,
      String lastFailure) {}

  /**
   * One bee, which is named after one of its cells. Its counts move with it, and leave out timers.
   *
   * @param senders the bees and switches that sent it most, in that order
   */
  public record Bee(
      String name,
      String engine,
      int cells,
      long messages,
      long nanos,
      Map<String, Long> senders) {}

  /**
   * Why more engines would not help: one bee gets most messages.
   *
   * @param cause what the handler does to bring that about, such as {@code needs all of stats}
   */
  public record Bottleneck(String handler, String cause, String bee, String engine, double share) {}

  /** The bytes of all messages. */
  public long bytes() {
    return traffic.stream().mapToLong(Traffic::bytes).sum();
  }

  public long bytesBetweenEngines() {
    return traffic.stream()
        .filter(it -> !it.from().equals(it.to()))
        .mapToLong(Traffic::bytes)
        .sum();
  }

  /** One entry of the matrix. */
  public Traffic between(String from, String to) {
    return traffic.stream()
        .filter(it -> it.from().equals(from) && it.to().equals(to))
        .findAny()
        .orElse(new Traffic(from, to, 0, 0));
  }
}
