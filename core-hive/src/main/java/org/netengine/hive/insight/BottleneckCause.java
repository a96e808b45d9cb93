package org.netengine.hive.insight;

import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.netengine.hive.model.Handler;
import org.netengine.hive.model.HandlerRegistry;

/**
 * The handler that brings so many messages to one bee.
 *
 * @param cause what it does, to follow its name in a sentence
 */
record BottleneckCause(String handler, String cause) {
  /** Nothing, if the bee is busy only because its one sender is. */
  static Optional<BottleneckCause> of(BeeReport bee, HandlerRegistry program) {
    Optional<Handler> busiest = most(bee.counts().handlers()).flatMap(program::handler);
    Optional<BottleneckCause> whole = busiest.flatMap(handler -> wholeDictionary(handler, program));
    int senders = bee.counts().senders().size();
    if (whole.isPresent() || senders < 2) {
      return whole;
    }
    return most(bee.counts().joiners())
        .map(
            handler ->
                new BottleneckCause(
                    handler, "needs several cells at once, and has so joined " + bee.cells()))
        .or(
            () ->
                busiest
                    .filter(handler -> !handler.keyed().isEmpty())
                    .map(
                        handler ->
                            new BottleneckCause(
                                handler.name(),
                                "needs the same cell for " + senders + " senders")));
  }

  /** The handler that needs all of a dictionary which the busy one uses. */
  private static Optional<BottleneckCause> wholeDictionary(Handler busy, HandlerRegistry program) {
    return Stream.concat(Stream.of(busy), program.handlers().stream())
        .flatMap(
            handler ->
                handler.whole().stream()
                    .filter(
                        dictionary ->
                            busy.keyed().contains(dictionary) || busy.whole().contains(dictionary))
                    .map(
                        dictionary ->
                            new BottleneckCause(handler.name(), "needs all of " + dictionary)))
        .findFirst();
  }

  private static Optional<String> most(Map<String, Long> counts) {
    return counts.entrySet().stream().max(Map.Entry.comparingByValue()).map(Map.Entry::getKey);
  }
}
