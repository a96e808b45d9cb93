package org.netengine.hive.bee;

import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.netengine.hive.insight.SenderCounts;
import org.netengine.hive.messaging.Envelope;
import org.netengine.hive.messaging.Outbox;
import org.netengine.hive.model.CborCodec;
import org.netengine.hive.model.Cells;
import org.netengine.hive.model.HandlerCall;

/**
 * All that a bee must not lose, as entries of one store, so that a handler's writes, its letters
 * and the note that its message was handled are committed together.
 */
final class BeeState implements HandlerCall.Values {
  private static final String CELL = "c";
  private static final String MEMBER = "j";
  private static final String MARK = "m";
  private static final String LETTER = "o";
  private static final String STAMP = "s";
  private static final String TALLY = "t";

  private final String bee;
  private final BeeStore store;
  private final Set<String> marksInUse = new HashSet<>();

  BeeState(String bee, BeeStore store) {
    this.bee = bee;
    this.store = store;
  }

  /** Whether a cell of the directory is the bee's own, or has been taken in. */
  boolean owns(String cell) {
    return cell.equals(bee) || store.entries().containsKey(MEMBER + cell);
  }

  @Override
  public Optional<byte[]> valueOf(String cell) {
    return entry(CELL + cell);
  }

  private Optional<byte[]> entry(String name) {
    return Optional.ofNullable(store.entries().get(name));
  }

  @Override
  public List<String> cellsUnder(String prefix) {
    return under(CELL + prefix).keySet().stream()
        .map(name -> name.substring(CELL.length()))
        .toList();
  }

  private SortedMap<String, byte[]> under(String prefix) {
    return Cells.under(prefix, store.entries());
  }

  int cellCount() {
    return under(CELL).size();
  }

  void write(String cell, Optional<byte[]> value) {
    value.ifPresentOrElse(bytes -> store.put(CELL + cell, bytes), () -> store.remove(CELL + cell));
  }

  /** Notes a letter, and says whether it is new. */
  boolean mark(Envelope letter) {
    String name = MARK + letter.channel();
    marksInUse.add(name);
    if (entry(name)
        .filter(mark -> ByteBuffer.wrap(mark).getLong() >= letter.number())
        .isPresent()) {
      return false;
    }
    store.put(name, ByteBuffer.allocate(Long.BYTES).putLong(letter.number()).array());
    return true;
  }

  /** Forgets the senders that have been silent since the last call. */
  void forgetSilentSenders() {
    under(MARK).keySet().stream()
        .filter(name -> !marksInUse.contains(name))
        .toList()
        .forEach(store::remove);
    marksInUse.clear();
  }

  void keep(List<Envelope> letters, Outbox.Stamp stamp) {
    letters.forEach(letter -> store.put(nameOf(letter), CborCodec.encode(letter)));
    if (!letters.isEmpty()) {
      store.put(STAMP, CborCodec.encode(stamp));
    }
  }

  void delivered(Envelope letter) {
    store.remove(nameOf(letter));
  }

  private static String nameOf(Envelope letter) {
    return LETTER + Long.toHexString(letter.origin()) + " " + letter.number();
  }

  /** Those that wait, in order. A merged bee numbers its own above all that it took in. */
  List<Envelope> letters() {
    return under(LETTER).values().stream()
        .map(bytes -> CborCodec.decode(bytes, Envelope.class))
        .sorted(Comparator.comparingLong(Envelope::number))
        .toList();
  }

  Optional<Outbox.Stamp> stamp() {
    return entry(STAMP).map(bytes -> CborCodec.decode(bytes, Outbox.Stamp.class));
  }

  Optional<SenderCounts.Counts> counts() {
    return entry(TALLY).map(bytes -> CborCodec.decode(bytes, SenderCounts.Counts.class));
  }

  void keep(SenderCounts.Counts counts) {
    store.put(TALLY, CborCodec.encode(counts));
  }

  /** Takes in another bee's entries, and returns the stamp to go on with. */
  Outbox.Stamp absorb(BeeState other, Outbox.Stamp own) {
    for (String kind : List.of(CELL, MEMBER, MARK, LETTER)) {
      other.under(kind).forEach(store::put);
    }
    marksInUse.addAll(other.under(MARK).keySet());
    store.put(MEMBER + other.bee, new byte[1]);
    long number = Math.max(own.number(), other.stamp().map(Outbox.Stamp::number).orElse(0L));
    Outbox.Stamp merged = new Outbox.Stamp(own.origin(), number);
    store.put(STAMP, CborCodec.encode(merged));
    return merged;
  }

  /** Whether nothing would be lost with it. */
  boolean isEmpty() {
    return Stream.of(CELL, MEMBER, MARK, LETTER).allMatch(kind -> under(kind).isEmpty());
  }
}
