package org.netengine.hive.model;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Transaction;
import org.netengine.api.hive.UndeclaredCellException;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.netip.DatapathId;

/** One call of a handler. It gathers what the handler does, and itself changes nothing. */
public final class HandlerCall implements Transaction {
  /** A bee's values, by the names of their cells. */
  public interface Values {
    Optional<byte[]> valueOf(String cell);

    Collection<String> cellsUnder(String prefix);
  }

  private final HandlerRegistry program;
  private final Handler handler;
  private final Values values;
  private final HandlerRegistry.Outlook outlook;
  private final NavigableMap<String, Optional<byte[]>> writes = new TreeMap<>();
  private final List<OutgoingMessage> messages = new ArrayList<>();
  private final Map<DatapathId, ByteArrayOutputStream> commands = new LinkedHashMap<>();
  private final Set<String> kinds = new HashSet<>();
  private Set<String> declared = Set.of();
  private boolean running;

  public HandlerCall(
      HandlerRegistry program, Handler handler, Values values, HandlerRegistry.Outlook outlook) {
    this.program = program;
    this.handler = handler;
    this.values = values;
    this.outlook = outlook;
  }

  /** For each call that a message brings about, the cell to give to {@link #call}. */
  public static List<String> callsOf(Handler handler, OutgoingMessage message, Values values) {
    if (handler.each().isEmpty()) {
      return List.of("");
    }
    String cell = message.cells().get(0);
    if (cell.equals(handler.each().get())) {
      return List.copyOf(values.cellsUnder(Cells.prefix(cell)));
    }
    return values.valueOf(cell).isPresent() ? List.of(cell) : List.of();
  }

  /** Runs the handler, and throws what it throws. */
  public void call(OutgoingMessage message, String cell) {
    Object decoded = CborCodec.decode(message.body(), handler.type());
    declared = cell.isEmpty() ? handler.declared(decoded) : Set.of(cell);
    for (String needed : declared) {
      if (!message.cells().contains(program.holderOf(needed))) {
        throw new IllegalStateException(
            "the keys of %s must depend on the message alone, but were %s and are now %s"
                .formatted(handler.name(), message.cells(), declared));
      }
    }
    running = true;
    try {
      handler.code().run(decoded, cell, this);
    } finally {
      running = false;
    }
  }

  /** The new value of each cell that was written, or nothing where it was removed. */
  public Map<String, Optional<byte[]>> writes() {
    return writes;
  }

  public List<OutgoingMessage> drafts() {
    List<OutgoingMessage> drafts = new ArrayList<>();
    commands.forEach(
        (datapath, bytes) -> drafts.add(OutgoingMessage.commands(datapath, bytes.toByteArray())));
    drafts.addAll(messages);
    return drafts;
  }

  /** The classes of the messages, and the kinds of the commands. */
  public Set<String> kinds() {
    return kinds;
  }

  @Override
  public <K, V> Optional<V> get(Dictionary<K, V> dictionary, K key) {
    return read(allowed(dictionary, Cells.of(dictionary, key)), dictionary);
  }

  private <V> Optional<V> read(String cell, Dictionary<?, V> dictionary) {
    return writes
        .getOrDefault(cell, values.valueOf(cell))
        .map(bytes -> CborCodec.decode(bytes, dictionary.values()));
  }

  @Override
  public <K, V> void put(Dictionary<K, V> dictionary, K key, V value) {
    String cell = allowed(dictionary, Cells.of(dictionary, key));
    writes.put(
        cell,
        Optional.of(
            HandlerRegistry.encode(
                requireNonNull(value, () -> "the value for " + cell + " is null"))));
  }

  @Override
  public <K> void remove(Dictionary<K, ?> dictionary, K key) {
    writes.put(allowed(dictionary, Cells.of(dictionary, key)), Optional.empty());
  }

  @Override
  public <K, V> Map<K, V> all(Dictionary<K, V> dictionary) {
    String prefix = Cells.prefix(allowed(dictionary, dictionary.name()));
    Set<String> cells = new TreeSet<>(values.cellsUnder(prefix));
    cells.addAll(Cells.under(prefix, writes).keySet());
    Map<K, V> all = new LinkedHashMap<>();
    for (String cell : cells) {
      read(cell, dictionary).ifPresent(value -> all.put(Cells.keyOf(cell, dictionary), value));
    }
    return all;
  }

  private String allowed(Dictionary<?, ?> dictionary, String cell) {
    requireRunning();
    if (!program.has(dictionary)
        || !(declared.contains(cell) || handler.whole().contains(dictionary.name()))) {
      throw new UndeclaredCellException(
          "handler %s touched %s, but declares %s"
              .formatted(
                  handler.name(),
                  describe(cell),
                  declared.isEmpty()
                      ? "no cell"
                      : declared.stream()
                          .map(HandlerCall::describe)
                          .collect(Collectors.joining(", ", "only ", ""))));
    }
    return cell;
  }

  private static String describe(String cell) {
    return cell.endsWith("]") ? cell : "all of " + cell;
  }

  @Override
  public void emit(Record message) {
    requireRunning();
    messages.addAll(program.address(message, new WithOwnMessages()));
    kinds.add(message.getClass().getSimpleName());
  }

  @Override
  public void send(DatapathId datapath, byte[] openFlow) {
    requireRunning();
    if (!Header.isWellFormed(openFlow) || Header.version(openFlow) != OPENFLOW) {
      throw new IllegalArgumentException(
          "a command must be one whole message of OpenFlow " + OPENFLOW);
    }
    ByteArrayOutputStream all =
        commands.computeIfAbsent(datapath, unused -> new ByteArrayOutputStream());
    HandlerRegistry.requireSmall(
        all.size() + openFlow.length, "what one call sends to " + OutgoingMessage.nameOf(datapath));
    all.writeBytes(openFlow);
    kinds.add(Kind.of(openFlow).name());
  }

  private void requireRunning() {
    if (!running) {
      throw new IllegalStateException(
          "handler " + handler.name() + " has returned, so its transaction is over");
    }
  }

  /** A {@code foreach} must find the keys that this call's earlier messages will make. */
  private final class WithOwnMessages implements HandlerRegistry.Outlook {
    @Override
    public Collection<String> cellsUnder(String prefix) {
      Set<String> cells = new TreeSet<>(outlook.cellsUnder(prefix));
      messages.stream()
          .flatMap(it -> it.cells().stream())
          .filter(it -> it.startsWith(prefix))
          .forEach(cells::add);
      return cells;
    }

    @Override
    public String emptyCell() {
      return outlook.emptyCell();
    }
  }
}
