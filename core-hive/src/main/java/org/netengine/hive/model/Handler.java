package org.netengine.hive.model;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.netengine.api.hive.Transaction;

/**
 * One declared handler. Its functions take a message of its type.
 *
 * @param keys each gives the names of some cells
 * @param whole the names of the dictionaries that it needs whole
 * @param each the dictionary of a {@code foreach}
 * @param needs the declaration in words
 */
public record Handler(
    String name,
    Class<?> type,
    Optional<Duration> period,
    List<Function<Object, Stream<String>>> keys,
    Set<String> keyed,
    Set<String> whole,
    Optional<String> each,
    String needs,
    Code code) {

  /** The application's code. The cell is that of a {@code foreach}, and otherwise empty. */
  interface Code {
    void run(Object message, String cell, Transaction transaction);
  }

  public String trigger() {
    return period.map(it -> "every " + it.toMillis() + " ms").orElse(type.getSimpleName());
  }

  /** The keys, and the whole dictionaries, that it may touch for a message. */
  Set<String> declared(Object message) {
    Set<String> cells = new TreeSet<>(whole);
    keys.forEach(function -> function.apply(message).forEach(cells::add));
    return cells;
  }
}
