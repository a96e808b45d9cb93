package org.netengine.hive.messaging;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.hive.model.OutgoingMessage;

/** One sender's letters, from their writing until their receipts. */
public final class Outbox {
  private static final int BATCH_LETTERS = 1024;
  private static final long LONGEST_PAUSE_MILLIS = 256;

  /** Longer than a failover takes. */
  private static final long SWITCH_PATIENCE_MILLIS = 30_000;

  private static final class Item {
    final Envelope letter;
    final long place;
    final long since;
    boolean flying;
    long pause;
    long notBefore;

    Item(Envelope letter, long place, long since) {
      this.letter = letter;
      this.place = place;
      this.since = since;
    }
  }

  private static final class Load {
    final List<Item> items = new ArrayList<>();
    long bytes;

    boolean isFull() {
      return items.size() >= BATCH_LETTERS || bytes >= HandlerRegistry.MAX_BYTES;
    }
  }

  private final BatchSender batchSender;
  private final Consumer<Envelope> settled;
  private final Set<Item> items = new LinkedHashSet<>();
  private final Map<Long, Recipient> flights = new HashMap<>();
  private Stamp stamp;
  private long added;
  private long released;
  private long bytes;
  private boolean scheduled;
  private boolean stopped;

  /** What makes a sender's letters its own: its origin, and the number of its last letter. */
  public record Stamp(long origin, long number) {}

  /** {@code settled} hears of each letter that has left the outbox. */
  public Outbox(BatchSender batchSender, Consumer<Envelope> settled) {
    this.batchSender = batchSender;
    this.settled = settled;
    stamp = new Stamp(batchSender.site.random().nextLong(), 0);
  }

  public Stamp stamp() {
    return stamp;
  }

  public void resume(Stamp earlier) {
    stamp = earlier;
  }

  /**
   * Numbers drafts and adds them. If they follow from an event, they divide its share, and one of
   * them goes to its switch unless a message carries the whole share on.
   */
  public List<Envelope> write(
      String sender, List<OutgoingMessage> drafts, @Nullable EventShare cause) {
    List<OutgoingMessage> all = new ArrayList<>(drafts);
    int heirs = 0;
    long share = 0;
    if (cause != null) {
      if (all.stream().noneMatch(draft -> inherits(draft, cause))) {
        all.add(OutgoingMessage.commands(cause.datapath(), new byte[0]));
      }
      heirs = (int) all.stream().filter(draft -> inherits(draft, cause)).count();
      share = cause.share();
    }
    List<Envelope> letters = new ArrayList<>();
    for (OutgoingMessage draft : all) {
      EventShare part = null;
      if (cause != null && inherits(draft, cause)) {
        part = cause.withShare(--heirs == 0 ? share : batchSender.site.random().nextLong());
        share ^= part.share();
      }
      stamp = new Stamp(stamp.origin(), stamp.number() + 1);
      letters.add(new Envelope(stamp.origin(), stamp.number(), sender, draft, part));
    }
    letters.forEach(this::add);
    return letters;
  }

  private static boolean inherits(OutgoingMessage draft, EventShare cause) {
    return draft.datapath().map(cause.datapath()::equals).orElse(true);
  }

  /** Adds a letter, which waits until it is released. */
  public void add(Envelope letter) {
    items.add(new Item(letter, ++added, batchSender.scheduler.now()));
    bytes += letter.draft().body().length;
  }

  /** How many letters were ever added. */
  public long added() {
    return added;
  }

  /** Lets the first so many of them leave. */
  public void release(long count) {
    if (count > released) {
      released = count;
      sendSoon();
    }
  }

  public int size() {
    return items.size();
  }

  public long bytes() {
    return bytes;
  }

  /** The cells that its letters are for. */
  public Stream<String> cells() {
    return items.stream().flatMap(item -> item.letter.cells().stream());
  }

  /** Sends no more, but still takes receipts. */
  public void stop() {
    stopped = true;
  }

  public boolean awaitsSwitch() {
    return flights.values().stream()
        .anyMatch(to -> OutgoingMessage.switchNamed(to.name()).isPresent());
  }

  public void close() {
    stop();
    flights.keySet().forEach(batchSender::abandon);
    flights.clear();
  }

  void sendSoon() {
    if (!scheduled && !items.isEmpty()) {
      scheduled = true;
      batchSender.scheduler.execute(this::send);
    }
  }

  private void send() {
    scheduled = false;
    if (stopped) {
      return;
    }
    long now = batchSender.scheduler.now();
    // For each cell, where its latest letter goes in this round, if it goes at all.
    Map<String, Optional<Recipient>> latest = new HashMap<>();
    Map<Recipient, Load> loads = new LinkedHashMap<>();
    List<Item> expired = new ArrayList<>();
    for (Item item : items) {
      if (item.place > released) {
        break;
      }
      Optional<Recipient> to =
          route(item, latest, now).filter(it -> !loads.containsKey(it) || !loads.get(it).isFull());
      if (to.isPresent()) {
        Load load = loads.computeIfAbsent(to.get(), unused -> new Load());
        load.items.add(item);
        load.bytes += item.letter.draft().body().length;
      } else if (hasExpired(item, now)) {
        expired.add(item);
      }
      item.letter.cells().forEach(cell -> latest.put(cell, to));
    }
    loads.forEach((to, load) -> carry(to, load.items));
    expired.forEach(this::drop);
  }

  private Optional<Recipient> route(Item item, Map<String, Optional<Recipient>> latest, long now) {
    List<String> cells = item.letter.cells();
    if (item.flying
        || cells.stream()
            .anyMatch(cell -> latest.containsKey(cell) && latest.get(cell).isEmpty())) {
      return Optional.empty();
    }
    Optional<Recipient> to =
        item.notBefore > now ? Optional.empty() : batchSender.route(item.letter, item.pause > 0);
    if (to.isEmpty()) {
      batchSender.stall(this);
    }
    return cells.stream().allMatch(cell -> latest.getOrDefault(cell, to).equals(to))
        ? to
        : Optional.empty();
  }

  private static boolean hasExpired(Item item, long now) {
    return !item.flying
        && now - item.since > SWITCH_PATIENCE_MILLIS
        && item.letter.draft().datapath().isPresent();
  }

  private void drop(Item item) {
    batchSender.site.report(
        HiveIncidents.COMMAND_DROPPED,
        () ->
            "no engine took the commands of %s for %s in %d s"
                .formatted(
                    item.letter.sender(),
                    item.letter.cells().get(0),
                    SWITCH_PATIENCE_MILLIS / 1000));
    remove(item);
  }

  private void carry(Recipient to, List<Item> batch) {
    batch.forEach(item -> item.flying = true);
    long id = batchSender.site.random().nextLong();
    flights.put(id, to);
    batchSender.carry(
        to.engine(),
        new HiveMessage.Batch(id, to.name(), batch.stream().map(item -> item.letter).toList()),
        taken -> {
          flights.remove(id);
          if (taken) {
            batch.forEach(this::remove);
            sendSoon();
          } else {
            retry(batch);
          }
        });
  }

  private void retry(List<Item> batch) {
    long pause = Math.min(Math.max(1, 2 * batch.get(0).pause), LONGEST_PAUSE_MILLIS);
    for (Item item : batch) {
      item.flying = false;
      item.pause = pause;
      item.notBefore = batchSender.scheduler.now() + pause;
    }
    batchSender.scheduler.after(pause, this::sendSoon);
  }

  private void remove(Item item) {
    items.remove(item);
    bytes -= item.letter.draft().body().length;
    settled.accept(item.letter);
  }
}
