package org.netengine.hive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.netengine.hive.Apiary.lineOf;
import static org.netengine.hive.Apiary.tell;
import static org.netengine.hive.Apiary.wordsOf;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.hive.Transaction;
import org.netengine.flow.match.Match;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.netip.DatapathId;

class ModelTest {
  private static final Dictionary<String, Long> COUNTS =
      new Dictionary<>("counts", String.class, Long.class);
  private static final Dictionary<String, Long> OTHER =
      new Dictionary<>("other", String.class, Long.class);

  record Ping(String key) {}

  private static long increment(Transaction transaction, String key) {
    long count = transaction.get(COUNTS, key).orElse(0L) + 1;
    transaction.put(COUNTS, key, count);
    return count;
  }

  private static Apiary withSwitches(Consumer<Handlers> definition) {
    Apiary apiary = new Apiary(definition);
    apiary.connect(1, 0);
    apiary.connect(2, 1);
    return apiary;
  }

  private static String failureOf(Handlers.Body<Event.Received> body) {
    Apiary apiary =
        withSwitches(
            app -> app.on("Count", Event.Received.class).with(COUNTS, Apiary::lineOf).run(body));
    apiary.say(1, "a");
    apiary.settle();
    assertThat(apiary.incidents()).isEqualTo(Map.of("hive_handler_failed", 1L));
    return apiary.status().handlers().get(0).lastFailure();
  }

  @Test
  void anUndeclaredCellIsAnErrorThatNamesHandlerAndCell() {
    assertThat(failureOf((event, tx) -> tx.get(COUNTS, "b")))
        .isEqualTo("handler Count touched counts[b], but declares only counts[a]");
    assertThat(failureOf((event, tx) -> tx.put(OTHER, "a", 1L))).contains("touched other[a]");
    assertThat(failureOf((event, tx) -> tx.remove(COUNTS, "b"))).contains("touched counts[b]");
    assertThat(failureOf((event, tx) -> tx.all(COUNTS))).contains("touched all of counts");
  }

  @Test
  void otherMistakesOfAHandlerNameTheirCauseAndLine() {
    assertThat(failureOf((event, tx) -> tx.emit(new Ping("a"))))
        .contains("test has no handler for Ping", "at ModelTest.java:");
    assertThat(failureOf((event, tx) -> tx.send(event.datapath(), new byte[3])))
        .contains("one whole message of OpenFlow 1.3");
    assertThat(failureOf((event, tx) -> tx.get(COUNTS, "x".repeat(257))))
        .contains("257 characters, and the limit is 256");
  }

  @Test
  void aKeyIsUndeclaredEvenIfItsBeeHoldsIt() {
    Apiary apiary =
        withSwitches(
            app -> {
              app.every("All", Duration.ofSeconds(1)).withAll(COUNTS).run((tick, tx) -> {});
              app.on("Count", Event.Received.class)
                  .with(COUNTS, Apiary::lineOf)
                  .run((event, tx) -> increment(tx, "b"));
            });
    apiary.say(1, "b");
    apiary.say(1, "a");
    apiary.settle();
    assertThat(apiary.status().handlers().get(1).failures()).isOne();
  }

  @Test
  void aHandlerThatThrowsWritesAndEmitsNothing() {
    Apiary apiary =
        withSwitches(
            app -> {
              app.on("Count", Event.Received.class)
                  .with(COUNTS, event -> "a")
                  .run(
                      (event, tx) -> {
                        tell(tx, 1, "count " + increment(tx, "a"));
                        tx.emit(new Ping(lineOf(event)));
                        assertThat(lineOf(event)).isNotEqualTo("bad");
                      });
              app.on("Echo", Ping.class).run((ping, tx) -> tell(tx, 2, ping.key()));
            });
    Stream.of("good", "bad", "better").forEach(line -> apiary.say(1, line));
    apiary.settle();
    assertThat(apiary.heard(1)).containsExactly("count 1", "count 2");
    assertThat(apiary.heard(2)).containsExactly("good", "better");
  }

  @Test
  void aMessageForTheCellsOfTwoBeesMergesThem() {
    Apiary apiary =
        withSwitches(
            app ->
                app.on("Count", Event.Received.class)
                    .withKeys(COUNTS, Apiary::wordsOf)
                    .run(
                        (event, tx) ->
                            tell(
                                tx,
                                1,
                                wordsOf(event).stream().map(key -> increment(tx, key)).toList())));
    apiary.say(1, "a");
    apiary.say(2, "b");
    apiary.settle();
    assertThat(apiary.hives.get(0).bees()).containsExactly("counts[a]");
    assertThat(apiary.hives.get(1).bees()).containsExactly("counts[b]");

    Stream.of("b", "a b", "a").forEach(line -> apiary.say(1, line));
    apiary.settle();
    assertThat(apiary.heard(1)).containsExactly("[1]", "[1]", "[2]", "[2, 3]", "[3]");
    assertThat(apiary.status().busiestBees())
        .singleElement()
        .returns(2, HiveStatus.Bee::cells)
        .returns(Map.of("switch 0x1", 4L, "switch 0x2", 1L), HiveStatus.Bee::senders);
  }

  @Test
  void anEventIsFencedAfterAllThatItSetOffOnOtherEngines() {
    Apiary apiary =
        withSwitches(
            app -> {
              app.on("Fan", Event.Received.class)
                  .run((event, tx) -> wordsOf(event).forEach(key -> tx.emit(new Ping(key))));
              app.on("Answer", Ping.class)
                  .with(COUNTS, Ping::key)
                  .run((ping, tx) -> tell(tx, 1, ping.key() + increment(tx, ping.key())));
            });
    apiary.say(2, "far");
    apiary.settle();
    assertThat(apiary.sent)
        .filteredOn(it -> it.datapath() == 1)
        .singleElement()
        .returns(0, Apiary.Sent::nxid);
    apiary.sent.clear();

    int nxid = apiary.say(1, "near far");
    apiary.settle();
    assertThat(apiary.heard(1)).containsExactlyInAnyOrder("near1", "far2");
    assertThat(apiary.sent).hasSize(3).allMatch(it -> it.engine() == 0 && it.nxid() == nxid);
  }

  @Test
  void timersRunOnceAPeriodForTheClusterOrForEachKey() {
    Apiary apiary =
        withSwitches(
            app -> {
              app.on("Count", Event.Received.class)
                  .with(COUNTS, Apiary::lineOf)
                  .run((event, tx) -> increment(tx, lineOf(event)));
              app.every("Each", Duration.ofSeconds(1))
                  .foreach(COUNTS, (tick, key, tx) -> tell(tx, 1, key + increment(tx, key)));
              app.every("Whole", Duration.ofSeconds(1))
                  .withAll(OTHER)
                  .run((tick, tx) -> tell(tx, 2, "whole"));
              app.every("Bare", Duration.ofSeconds(2)).run((tick, tx) -> tell(tx, 2, "bare"));
            });
    apiary.say(1, "a");
    apiary.say(2, "b");
    apiary.run(1500);
    apiary.move("counts[a]", 2);
    apiary.move("other", 2);
    apiary.run(2000);
    assertThat(apiary.heard(1)).containsExactlyInAnyOrder("a2", "a3", "a4", "b2", "b3", "b4");
    assertThat(apiary.heard(2)).containsExactlyInAnyOrder("whole", "whole", "whole", "bare");
  }

  enum Colour {
    RED
  }

  record Key(DatapathId datapath, Colour colour, int port) {}

  record Value(
      Match match, Map<DatapathId, Set<Long>> sets, List<Key> keys, double share, boolean isOn) {}

  private static <K> void assertComesBack(Class<K> type, K key) {
    Dictionary<K, Value> values = new Dictionary<>("values", type, Value.class);
    Value value =
        new Value(
            Match.parse("eth_type=0x800,ipv4_dst=10.0.0.0/8"),
            Map.of(new DatapathId(-1), Set.of(1L)),
            List.of(new Key(new DatapathId(2), Colour.RED, 3)),
            0.1,
            true);
    List<Object> seen = new ArrayList<>();
    Apiary apiary =
        withSwitches(
            app -> {
              app.on("Put", Event.Received.class)
                  .with(values, event -> key)
                  .run((event, tx) -> tx.put(values, key, value));
              app.on("All", Event.Received.class)
                  .withAll(values)
                  .run((event, tx) -> seen.add(tx.all(values)));
              app.on("Each", Event.Received.class)
                  .foreach(values, (event, each, tx) -> seen.add(each));
            });
    apiary.say(1, "go");
    apiary.settle();
    assertThat(seen).containsExactly(Map.of(key, value), key);
  }

  @Test
  void keysAndValuesComeBackAsTheyWere() {
    assertComesBack(String.class, "12 [\"é/\n]");
    assertComesBack(String.class, "");
    assertComesBack(Integer.class, -7);
    assertComesBack(Long.class, Long.MIN_VALUE);
    assertComesBack(Colour.class, Colour.RED);
    assertComesBack(DatapathId.class, new DatapathId(-1));
    assertComesBack(Key.class, new Key(new DatapathId(42), Colour.RED, 1));
  }

  record Opaque(List<StringBuilder> parts) {}

  private static void assertRefused(String cause, Consumer<Handlers> definition) {
    assertThatThrownBy(() -> new HandlerRegistry(Apiary.application(definition)))
        .hasMessageContaining(cause);
  }

  @Test
  void aWrongDeclarationIsRefusedBeforeAnythingRuns() {
    assertRefused(
        "Opaque.parts has the type java.lang.StringBuilder", app -> app.on("A", Opaque.class));
    assertRefused("handler A has no body", app -> app.on("A", Ping.class).withAll(COUNTS));
    assertRefused(
        "two handlers are named A",
        app -> List.of(app.on("A", Ping.class), app.on("A", Ping.class)));
    assertRefused("the period of A is under 10 ms", app -> app.every("A", Duration.ZERO));
    assertRefused(
        "both with and foreach",
        app -> app.on("A", Ping.class).withAll(OTHER).foreach(COUNTS, (ping, key, tx) -> {}));
    assertRefused(
        "the keys of d must be",
        app -> app.on("A", Ping.class).withAll(new Dictionary<>("d", Double.class, Long.class)));
    assertRefused(
        "different types are named counts",
        app ->
            app.on("A", Ping.class)
                .withAll(COUNTS)
                .withAll(new Dictionary<>("counts", Long.class, Long.class)));
    assertRefused("not 'a[b]'", app -> new Dictionary<>("a[b]", Long.class, Long.class));
  }

  @Test
  void keysThatDoNotFollowFromTheMessageAreAnError() {
    AtomicInteger calls = new AtomicInteger();
    Apiary apiary =
        withSwitches(
            app ->
                app.on("Count", Event.Received.class)
                    .with(COUNTS, event -> "k" + calls.incrementAndGet())
                    .run((event, tx) -> {}));
    apiary.say(1, "a");
    apiary.settle();
    assertThat(apiary.status().handlers().get(0).lastFailure())
        .contains("must depend on the message alone");
  }

  @Test
  void aBeeWithNothingLeftRetiresAndItsKeyCanBeUsedAgain() {
    Apiary apiary =
        withSwitches(
            app ->
                app.on("Toggle", Event.Received.class)
                    .with(COUNTS, Apiary::lineOf)
                    .run(
                        (event, tx) -> {
                          long count = increment(tx, lineOf(event));
                          tell(tx, 1, lineOf(event) + count);
                          if (count == 2) {
                            tx.remove(COUNTS, lineOf(event));
                          }
                        }));
    Stream.of("gone", "gone", "kept").forEach(line -> apiary.say(1, line));
    apiary.run(Duration.ofMinutes(21).toMillis());
    assertThat(apiary.hives.get(0).bees()).containsExactly("counts[kept]");
    assertThat(apiary.world.storedKeys()).as("one entry and one backup").isEqualTo(2);

    apiary.sent.clear();
    Stream.of("gone", "kept").forEach(line -> apiary.say(2, line));
    apiary.settle();
    assertThat(apiary.heard(1)).containsExactlyInAnyOrder("gone1", "kept2");
  }
}
