package org.netengine.hive;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.Transaction;

/**
 * An application whose results change if any message is lost, repeated or out of order, yet are the
 * same for every order that the model allows. Each switch mixes numbers into keys of its own, and
 * adds to counters that all share, which merges the bees of different switches.
 */
final class Mixer implements HiveApplication {
  static final int SWITCHES = 3;

  private static final Dictionary<String, Long> COUNTERS =
      new Dictionary<>("counters", String.class, Long.class);
  private static final Dictionary<Slot, Trail> TRAILS =
      new Dictionary<>("trails", Slot.class, Trail.class);
  private static final Dictionary<Integer, Long> SUMS =
      new Dictionary<>("sums", Integer.class, Long.class);

  private static final Pattern KEY = Pattern.compile("[a-z]");
  private static final Pattern COUNTER = Pattern.compile("[A-Z]");
  private static final Pattern NUMBER = Pattern.compile("\\d+");
  private static final Pattern STIR = Pattern.compile("stir");

  record Slot(long datapath, String key) {}

  /** It grows long enough for its backup to need pages. */
  record Trail(List<Long> values) {}

  record Changed(Slot slot, long value) {}

  record Amount(int bucket, long value) {}

  record Dump() {}

  @Override
  public String name() {
    return "mixer";
  }

  @Override
  public void define(Handlers handlers) {
    for (int i = 1; i <= SWITCHES; i++) {
      defineFor(handlers, i);
    }
    handlers.on("Trail", Changed.class).with(TRAILS, Changed::slot).run(Mixer::trail);
    handlers
        .on("Sum", Amount.class)
        .with(SUMS, Amount::bucket)
        .run(
            (it, tx) ->
                tx.put(SUMS, it.bucket(), tx.get(SUMS, it.bucket()).orElse(0L) + it.value()));
    handlers.on("Command", Event.Received.class).run(Mixer::command);
    handlers
        .on("DumpSums", Dump.class)
        .withAll(SUMS)
        .run((dump, tx) -> Apiary.tell(tx, 1, "sums: " + tx.all(SUMS)));
    dump(handlers, COUNTERS);
    dump(handlers, TRAILS);
  }

  private static <K> void dump(Handlers handlers, Dictionary<K, ?> dictionary) {
    handlers
        .on("Dump " + dictionary.name(), Dump.class)
        .foreach(
            dictionary,
            (dump, key, tx) ->
                Apiary.tell(tx, 1, dictionary.name() + key + ": " + tx.get(dictionary, key)));
  }

  private static void command(Event.Received event, Transaction transaction) {
    if (Apiary.lineOf(event).equals("dump")) {
      transaction.emit(new Dump());
    }
  }

  /** Takes {@code mix NUMBER WORD...}, where a capital is a counter, and {@code stir}. */
  private static void defineFor(Handlers handlers, int datapath) {
    Dictionary<String, Long> own = new Dictionary<>("own" + datapath, String.class, Long.class);
    BiFunction<Event.Received, Pattern, List<String>> words =
        (event, pattern) ->
            event.datapath().value() == datapath
                ? Apiary.wordsOf(event).stream().filter(pattern.asMatchPredicate()).toList()
                : List.of();
    handlers
        .on("Mix" + datapath, Event.Received.class)
        .withKeys(own, event -> words.apply(event, KEY))
        .withKeys(COUNTERS, event -> words.apply(event, COUNTER))
        .run(
            (event, tx) -> {
              for (String number : words.apply(event, NUMBER)) {
                long value = Long.parseLong(number);
                words
                    .apply(event, COUNTER)
                    .forEach(key -> tx.put(COUNTERS, key, tx.get(COUNTERS, key).orElse(0L) + 1));
                for (String key : words.apply(event, KEY)) {
                  value = mix(own, new Slot(datapath, key), value, tx);
                }
                if (value % 7 == 0) {
                  throw new IllegalStateException("undone");
                }
              }
            });
    handlers
        .on("Stir" + datapath, Event.Received.class)
        .foreach(
            own,
            (event, key, tx) ->
                words.apply(event, STIR).forEach(word -> mix(own, new Slot(datapath, key), 1, tx)));
    dump(handlers, own);
  }

  private static long mix(
      Dictionary<String, Long> own, Slot slot, long input, Transaction transaction) {
    long value = transaction.get(own, slot.key()).orElse(17L) * 1_000_003 + input;
    transaction.put(own, slot.key(), value);
    transaction.emit(new Changed(slot, value));
    Apiary.tell(transaction, slot.datapath(), "mixed " + slot + ": " + value);
    return value;
  }

  private static void trail(Changed change, Transaction transaction) {
    List<Long> values =
        new ArrayList<>(
            transaction.get(TRAILS, change.slot()).map(Trail::values).orElse(List.of()));
    values.addAll(Collections.nCopies(20, change.value()));
    transaction.put(TRAILS, change.slot(), new Trail(values));
    transaction.emit(new Amount(Math.floorMod(change.value(), 3), change.value()));
    Apiary.tell(
        transaction,
        change.slot().datapath() % SWITCHES + 1,
        "trail " + change.slot() + ": " + values.hashCode());
  }
}
