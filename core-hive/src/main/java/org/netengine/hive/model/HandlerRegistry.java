package org.netengine.hive.model;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.Tick;
import org.netengine.netip.Names;

/**
 * An application's checked declarations, and the mapping from messages to cells that follows.
 *
 * <p>A dictionary that any handler needs whole counts as one cell from the start, since all its
 * keys would have to meet in one bee anyway. No new key can then race with that handler.
 */
public final class HandlerRegistry {
  /** The most for one message or one value. */
  public static final int MAX_BYTES = 8 << 20;

  private static final Duration SHORTEST_PERIOD = Duration.ofMillis(10);

  /** What a sender knows beyond the message. */
  public interface Outlook {
    /** The cells in use whose names start so. */
    Collection<String> cellsUnder(String prefix);

    /** The cell for messages that need none. */
    String emptyCell();
  }

  private final String name;
  private final int version;
  private final Map<String, Handler> handlers = new LinkedHashMap<>();
  private final Map<Class<?>, List<Handler>> byType = new HashMap<>();
  private final Map<String, Dictionary<?, ?>> dictionaries = new HashMap<>();
  private final Set<String> whole = new TreeSet<>();

  /**
   * Reads an application's declarations.
   *
   * @throws IllegalArgumentException naming the first that is wrong
   */
  public HandlerRegistry(HiveApplication application) {
    name = application.name();
    version = application.version();
    Map<String, HandlerBuilder<?>> declarations = new LinkedHashMap<>();
    application.define(
        new Handlers() {
          @Override
          public <M extends Record> Needs<M> on(String handler, Class<M> type) {
            DataTypes.checkData(type, "the message of " + handler);
            return declare(handler, type, Optional.empty());
          }

          @Override
          public Needs<Tick> every(String handler, Duration period) {
            if (period.compareTo(SHORTEST_PERIOD) < 0) {
              throw new IllegalArgumentException(
                  "the period of " + handler + " is under " + SHORTEST_PERIOD.toMillis() + " ms");
            }
            return declare(handler, Tick.class, Optional.of(period));
          }

          private <M> Needs<M> declare(String handler, Class<M> type, Optional<Duration> period) {
            HandlerBuilder<M> declaration =
                new HandlerBuilder<>(handler, type, period, HandlerRegistry.this::use);
            if (declarations.put(Names.check(handler), declaration) != null) {
              throw new IllegalArgumentException("two handlers are named " + handler);
            }
            return declaration;
          }
        });
    declarations.values().forEach(declaration -> add(declaration.handler()));
  }

  private void use(Dictionary<?, ?> dictionary) {
    if (!dictionaries.computeIfAbsent(dictionary.name(), unused -> dictionary).equals(dictionary)) {
      throw new IllegalArgumentException(
          "two dictionaries of different types are named " + dictionary.name());
    }
    DataTypes.checkKey(dictionary.keys(), "the keys of " + dictionary.name());
    DataTypes.checkData(dictionary.values(), "a value of " + dictionary.name());
  }

  private void add(Handler handler) {
    handlers.put(handler.name(), handler);
    whole.addAll(handler.whole());
    if (handler.period().isEmpty()) {
      byType.computeIfAbsent(handler.type(), unused -> new ArrayList<>()).add(handler);
    }
  }

  public String name() {
    return name;
  }

  /** Equal for programs that can share cells. */
  public String layout() {
    return name + "/" + version + "/" + String.join(",", whole);
  }

  public Collection<Handler> handlers() {
    return handlers.values();
  }

  public Optional<Handler> handler(String handler) {
    return Optional.ofNullable(handlers.get(handler));
  }

  public boolean takes(Class<?> type) {
    return byType.containsKey(type);
  }

  boolean has(Dictionary<?, ?> dictionary) {
    return dictionary.equals(dictionaries.get(dictionary.name()));
  }

  /** The cell by which the directory knows a key: itself, or its whole dictionary. */
  public String holderOf(String cell) {
    String dictionary = Cells.dictionaryOf(cell);
    return whole.contains(dictionary) ? dictionary : cell;
  }

  /** Addresses a message to each handler of its class. */
  public List<OutgoingMessage> address(Record message, Outlook outlook) {
    List<Handler> takers = byType.get(message.getClass());
    if (takers == null) {
      throw new IllegalArgumentException(
          name + " has no handler for " + message.getClass().getSimpleName());
    }
    byte[] body = encode(message);
    return takers.stream()
        .flatMap(handler -> address(handler, message, body, outlook).stream())
        .toList();
  }

  public List<OutgoingMessage> address(Handler handler, Tick tick, Outlook outlook) {
    return address(handler, tick, encode(tick), outlook);
  }

  private List<OutgoingMessage> address(
      Handler handler, Record message, byte[] body, Outlook outlook) {
    if (handler.each().isPresent()) {
      String dictionary = handler.each().get();
      Collection<String> cells =
          whole.contains(dictionary)
              ? List.of(dictionary)
              : outlook.cellsUnder(Cells.prefix(dictionary));
      return cells.stream()
          .map(cell -> new OutgoingMessage(List.of(cell), handler.name(), body))
          .toList();
    }
    List<String> cells = handler.declared(message).stream().map(this::holderOf).distinct().toList();
    return List.of(
        new OutgoingMessage(
            cells.isEmpty() ? List.of(outlook.emptyCell()) : cells, handler.name(), body));
  }

  static byte[] encode(Object data) {
    byte[] bytes = CborCodec.encode(data);
    requireSmall(bytes.length, "a " + data.getClass().getSimpleName());
    return bytes;
  }

  static void requireSmall(int bytes, String what) {
    if (bytes > MAX_BYTES) {
      throw new IllegalArgumentException(
          "%s takes %d bytes, and the limit is %d".formatted(what, bytes, MAX_BYTES));
    }
  }
}
