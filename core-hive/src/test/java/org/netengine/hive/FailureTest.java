package org.netengine.hive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.hive.Apiary.lineOf;
import static org.netengine.hive.Apiary.tell;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.Transaction;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.packet.Packets;

/** The delivery guarantee. {@link AgreementTest} has the case in which only bees fail. */
class FailureTest {
  private static final Dictionary<String, Lines> LOGS =
      new Dictionary<>("logs", String.class, Lines.class);

  record Lines(List<String> all) {}

  record Copy(String line) {}

  private final Map<String, List<String>> logs = new HashMap<>();

  /** Logs each line, tells switch 2 of it, and has another bee log a copy. */
  private void define(Handlers app) {
    app.on("Log", Event.Received.class)
        .with(LOGS, event -> "first")
        .run(
            (event, tx) -> {
              append(tx, "first", lineOf(event));
              tell(tx, 2, lineOf(event));
              tx.emit(new Copy(lineOf(event)));
            });
    app.on("Copy", Copy.class)
        .with(LOGS, copy -> "second")
        .run((copy, tx) -> append(tx, "second", copy.line()));
    app.every("Show", Duration.ofSeconds(1))
        .foreach(LOGS, (tick, key, tx) -> logs.put(key, tx.get(LOGS, key).orElseThrow().all()));
  }

  private static void append(Transaction transaction, String log, String line) {
    List<String> lines =
        new ArrayList<>(transaction.get(LOGS, log).map(Lines::all).orElse(List.of()));
    lines.add(line);
    transaction.put(LOGS, log, new Lines(lines));
  }

  @Property(tries = 100, seed = "4", shrinking = ShrinkingMode.OFF)
  void whenAnEngineDiesWithItsSwitchesEachEventHasAllOfItsEffectsOrNone(@ForAll long seed) {
    Random random = new Random(seed);
    Apiary apiary = new Apiary(Apiary.application(this::define), 3, new Placement(0, 1000), seed);
    apiary.connect(1, 2);
    apiary.connect(2, random.nextInt(3));
    apiary.say(1, "0");
    apiary.settle();
    apiary.move("logs[first]", random.nextInt(3));
    apiary.move("logs[second]", random.nextInt(3));
    List<String> said =
        IntStream.range(0, 10 + random.nextInt(30)).mapToObj(Integer::toString).toList();
    for (String line : said.subList(1, said.size())) {
      apiary.say(1, line);
      apiary.run(random.nextInt(5));
    }
    apiary.engines.get(2).kill();
    long fenced = apiary.sent.stream().filter(it -> it.openFlow().length == 0).count();
    apiary.run(500);
    apiary.engines.get(2).expel();
    apiary.connect(1, 0);
    apiary.connect(2, 1);
    apiary.run(4000);
    logs.clear();
    apiary.run(1000);

    List<String> log = logs.get("first");
    assertThat(log)
        .as("once and in order")
        .isEqualTo(said.subList(0, log.size()))
        .hasSizeGreaterThanOrEqualTo((int) fenced);
    assertThat(logs.get("second")).as("messages exactly once").isEqualTo(log);
    assertThat(apiary.heard(2).stream().distinct()).as("commands at least once").isEqualTo(log);
  }

  @Test
  void aPacketOutNeverLeavesOutsideItsEvent() {
    Packet packet = Packets.of(Match.parse("in_port=1").value(), new byte[46]);
    Apiary apiary =
        new Apiary(
            app ->
                app.on("Forward", Event.Received.class)
                    .with(LOGS, event -> "any")
                    .run(
                        (event, tx) -> {
                          tx.send(event.datapath(), FlowMod.add(Match.ALL, 1, List.of()));
                          tx.send(event.datapath(), PacketOut.of(packet, List.of()));
                        }));
    apiary.connect(1, 0);
    apiary.say(1, "go");
    apiary.connect(1, 1);
    apiary.run(1000);
    assertThat(apiary.sent)
        .singleElement()
        .matches(
            it -> it.engine() == 1 && it.nxid() == 0 && Kind.of(it.openFlow()) == Kind.FLOW_MOD);
    assertThat(apiary.incidents()).containsOnlyKeys("hive_command_dropped");
  }

  @Test
  void commandsThatASwitchHasNotConfirmedFollowItToItsNextEngine() {
    Apiary apiary = new Apiary(this::define);
    apiary.connect(1, 0);
    apiary.connect(2, 1);
    apiary.say(1, "confirmed");
    apiary.settle();
    apiary.answersBarriers = false;
    apiary.say(1, "crossing");
    apiary.run(3000);
    assertThat(apiary.heard(2)).containsExactly("confirmed", "crossing");

    apiary.answersBarriers = true;
    apiary.connect(2, 2);
    apiary.run(3000);
    assertThat(apiary.heard(2)).containsExactly("confirmed", "crossing", "crossing");
    assertThat(apiary.sent.get(apiary.sent.size() - 1).engine()).isEqualTo(2);
  }

  @Test
  void thousandsOfBeesAndAVeryLargeOneOutliveTheirEngine() {
    Dictionary<String, String> small = new Dictionary<>("small", String.class, String.class);
    Dictionary<Integer, byte[]> large = new Dictionary<>("large", Integer.class, byte[].class);
    Set<String> found = new HashSet<>();
    Apiary apiary =
        new Apiary(
            app -> {
              app.on("Small", Event.Received.class)
                  .with(small, Apiary::lineOf)
                  .run((event, tx) -> tx.put(small, lineOf(event), "value"));
              app.on("Fill", Event.SwitchUp.class)
                  .withAll(large)
                  .run(
                      (event, tx) ->
                          IntStream.range(0, 5)
                              .forEach(key -> tx.put(large, key, new byte[7 << 20])));
              app.every("Count", Duration.ofSeconds(10))
                  .foreach(small, (tick, key, tx) -> found.add(key));
              app.every("Weigh", Duration.ofSeconds(10))
                  .foreach(large, (tick, key, tx) -> found.add("large " + key));
            });
    apiary.connect(1, 2);
    IntStream.range(0, 2000).forEach(key -> apiary.say(1, "key" + key));
    apiary.settle();
    apiary.engines.get(2).kill();
    apiary.engines.get(2).expel();
    apiary.run(11_000);
    assertThat(found).hasSize(2005);
    assertThat(apiary.incidents()).isEmpty();
  }

  @Test
  void commandsWaitForTheirSwitchForHalfAMinute() {
    Apiary apiary = new Apiary(this::define);
    apiary.connect(1, 0);
    apiary.say(1, "too early");
    apiary.run(20_000);
    apiary.say(1, "in time");
    apiary.run(20_000);
    apiary.connect(2, 1);
    apiary.run(1000);
    assertThat(apiary.heard(2)).containsExactly("in time");
    assertThat(apiary.incidents()).isEqualTo(Map.of("hive_command_dropped", 1L));
  }

  @Test
  void onlyASwitchThatNoEngineTakesIsDown() {
    List<Long> down = new ArrayList<>();
    Apiary apiary =
        new Apiary(
            app ->
                app.on("Down", Event.SwitchDown.class)
                    .run((event, tx) -> down.add(event.datapath().value())));
    IntStream.rangeClosed(1, 3).forEach(datapath -> apiary.connect(datapath, 0));
    apiary.connect(1, 1);
    apiary.disconnect(2);
    apiary.connect(3, 0);
    apiary.run(3000);
    assertThat(down).containsExactly(2L);
  }

  @Test
  void anEngineThatIsCutOffRunsNothingAndLaterServesAgain() {
    Apiary apiary = new Apiary(this::define);
    apiary.connect(1, 2);
    apiary.connect(2, 0);
    apiary.say(1, "before");
    apiary.settle();
    apiary.engines.get(2).expel();
    apiary.run(10);
    assertThat(apiary.hives.get(2).bees()).isEmpty();
    apiary.say(1, "stale");
    apiary.run(3000);

    apiary.engines.get(2).join();
    apiary.run(10);
    apiary.connect(1, 2);
    apiary.say(1, "after");
    apiary.run(2000);
    assertThat(logs.get("second")).containsExactly("before", "after");
  }

  @Test
  void eventsPastTheBoundAreCountedAndGetNoFence() {
    Apiary apiary = new Apiary(app -> app.on("Idle", Event.Received.class).run((event, tx) -> {}));
    apiary.connect(1, 0);
    IntStream.range(0, 16_384 + 5).forEach(i -> apiary.say(1, "go"));
    apiary.run(5000);
    assertThat(apiary.sent).hasSize(16_384);
    assertThat(apiary.incidents()).isEqualTo(Map.of("hive_overload", 5L));
  }
}
