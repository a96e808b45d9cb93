package org.netengine.api.hive;

import java.time.Duration;
import java.util.Collection;
import java.util.function.Function;

/** Where an application declares its handlers. Each has a name of its own. */
public interface Handlers {
  /** Starts a handler for each message of a record class: an {@link Event}, or one of its own. */
  <M extends Record> Needs<M> on(String name, Class<M> type);

  /** Starts a handler that runs once a period, however many engines there are. */
  Needs<Tick> every(String name, Duration period);

  /**
   * The cells that a handler may touch. The functions must depend on the message alone.
   *
   * @param <M> the message
   */
  interface Needs<M> {
    /** One key. */
    <K> Needs<M> with(Dictionary<K, ?> dictionary, Function<M, K> key);

    /** Several keys, which stay with one bee from then on. */
    <K> Needs<M> withKeys(Dictionary<K, ?> dictionary, Function<M, ? extends Collection<K>> keys);

    /** A whole dictionary. All its cells, and so all handlers that use it, go to one bee. */
    Needs<M> withAll(Dictionary<?, ?> dictionary);

    /** Ends the declaration. */
    void run(Body<M> body);

    /**
     * Ends a declaration that has no {@code with}. The body runs for each key that has a value, as
     * a transaction of its own on that one cell.
     */
    <K> void foreach(Dictionary<K, ?> dictionary, KeyBody<M, K> body);
  }

  /** What a handler does. If it throws, nothing that it did takes effect. */
  @FunctionalInterface
  interface Body<M> {
    void handle(M message, Transaction transaction);
  }

  /** What a handler does for one key. */
  @FunctionalInterface
  interface KeyBody<M, K> {
    void handle(M message, K key, Transaction transaction);
  }
}
