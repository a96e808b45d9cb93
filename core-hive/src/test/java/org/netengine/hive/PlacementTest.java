package org.netengine.hive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.netengine.hive.Apiary.lineOf;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.netengine.api.hive.Dictionary;
import org.netengine.api.hive.Event;
import org.netengine.api.hive.Handlers;
import org.netengine.api.hive.HiveStatus;

/** The counts, the optimiser and the diagnosis. */
class PlacementTest {
  private static final Dictionary<String, Long> CELLS =
      new Dictionary<>("cells", String.class, Long.class);

  record Ball(String to) {}

  /** Switch N is on engine N - 1, and each line names the cells that it is for. */
  private static Apiary start(int capacity, Consumer<Handlers> more) {
    Consumer<Handlers> touch =
        app ->
            app.on("Touch", Event.Received.class)
                .withKeys(CELLS, Apiary::wordsOf)
                .run((event, tx) -> Apiary.wordsOf(event).forEach(key -> tx.put(CELLS, key, 1L)));
    return connected(
        new Apiary(Apiary.application(touch.andThen(more)), 3, new Placement(2000, capacity), 1));
  }

  private static Apiary connected(Apiary apiary) {
    IntStream.rangeClosed(1, 3).forEach(datapath -> apiary.connect(datapath, datapath - 1));
    return apiary;
  }

  /** Each second, the switches say the line so many times each. */
  private static void chat(Apiary apiary, int seconds, String line, int... counts) {
    for (int second = 0; second < seconds; second++) {
      for (int i = 0; i < counts.length; i++) {
        for (int n = 0; n < counts[i]; n++) {
          apiary.say(i + 1, line);
        }
      }
      apiary.run(1000);
    }
  }

  @Test
  void aBeeMovesToTheEngineThatSendsMostAndFollowsItsSwitch() {
    Apiary apiary = start(10, app -> {});
    chat(apiary, 1, "a", 1);
    chat(apiary, 5, "a", 1, 5, 1);
    assertThat(apiary.hives.get(1).bees()).containsExactly("cells[a]");

    apiary.connect(2, 2);
    chat(apiary, 12, "a", 1, 5, 1);
    assertThat(apiary.hives.get(2).bees()).containsExactly("cells[a]");
    assertThat(apiary.moves()).isEqualTo(2);
  }

  @Test
  void anEngineThatCannotReachTheBackupsIsGivenNoBeeUntilItCan() {
    Apiary apiary = start(10, app -> {});
    apiary.engines.get(1).setBoardsFail(true);
    chat(apiary, 1, "a", 1);
    chat(apiary, 10, "a", 0, 5);
    assertThat(apiary.moves()).isZero();

    apiary.engines.get(1).setBoardsFail(false);
    chat(apiary, 6, "a", 0, 5);
    assertThat(apiary.hives.get(1).bees()).containsExactly("cells[a]");
  }

  @Test
  void aBeeStaysWithoutAClearMajority() {
    Apiary apiary = start(10, app -> {});
    chat(apiary, 1, "a", 1);
    chat(apiary, 30, "a", 5, 6, 0);
    chat(apiary, 30, "a", 3, 5, 4);
    assertThat(apiary.moves()).isZero();
  }

  @Test
  void anEngineIsNotFilledPastItsCapacity() {
    Apiary apiary = start(3, app -> {});
    List<String> lines = List.of("a b", "c", "d", "e");
    lines.forEach(line -> chat(apiary, 1, line, 1));
    for (int round = 0; round < 5; round++) {
      lines.forEach(line -> chat(apiary, 1, line, 0, 0, 10));
    }
    assertThat(apiary.status().engines())
        .extracting(HiveStatus.Engine::cells)
        .containsExactly(2, 0, 3);
  }

  @Test
  void aLoadThatSwingsMovesABeeEverLessOften() {
    Apiary apiary = start(10, app -> {});
    for (int swing = 0; swing < 15; swing++) {
      chat(apiary, 20, "a", 2);
      chat(apiary, 20, "a", 0, 2);
    }
    assertThat(apiary.moves()).as("moves in 30 swings").isBetween(2L, 7L);
  }

  @Test
  void twoBeesThatTalkToEachOtherMeetAndDoNotTradePlaces() {
    Apiary apiary =
        start(
            10,
            app -> {
              app.every("Throw", Duration.ofMillis(100))
                  .foreach(
                      CELLS, (tick, key, tx) -> tx.emit(new Ball(key.equals("a") ? "b" : "a")));
              app.on("Catch", Ball.class).with(CELLS, Ball::to).run((ball, tx) -> {});
            });
    apiary.say(1, "a");
    apiary.say(2, "b");
    apiary.run(60_000);
    assertThat(apiary.hives).anyMatch(hive -> hive.bees().size() == 2);
    assertThat(apiary.moves()).isOne();
    assertThat(apiary.status().busiestBees().get(0).senders().values().iterator().next())
        .isBetween(590L, 600L);
  }

  @Test
  void theStatusHasTheMatrixAndWhatCausesWhat() {
    Apiary apiary =
        connected(
            new Apiary(
                app -> {
                  app.on("Throw", Event.Received.class)
                      .with(CELLS, event -> "a")
                      .run(
                          (event, tx) -> {
                            if (lineOf(event).equals("throw")) {
                              tx.emit(new Ball("a"));
                            }
                          });
                  app.on("Catch", Ball.class)
                      .with(CELLS, Ball::to)
                      .run((ball, tx) -> Apiary.tell(tx, 3, "caught"));
                }));
    for (int datapath : List.of(1, 2, 2, 2)) {
      apiary.deliver(0, datapath, Apiary.bytesOf(datapath == 1 ? "hold" : "throw"));
      apiary.run(100);
    }
    apiary.engines.get(1).freeze();
    HiveStatus status = apiary.status();
    assertThat(status.traffic())
        .extracting(it -> it.from() + ">" + it.to() + " " + it.messages())
        .containsExactly("e0>e0 4", "e1>e0 3", "e0>e2 3");
    assertThat(status.between("e0", "e2").bytes()).isEqualTo(3L * Apiary.bytesOf("caught").length);
    assertThat(status.bytesBetweenEngines())
        .isEqualTo(status.between("e1", "e0").bytes() + status.between("e0", "e2").bytes())
        .isLessThan(status.bytes());
    assertThat(status.engines())
        .extracting(HiveStatus.Engine::answered)
        .containsExactly(true, false, true);
    assertThat(status.handlers().get(0))
        .returns(4L, HiveStatus.Handler::calls)
        .returns(Map.of("Ball", 3L), HiveStatus.Handler::caused);
    assertThat(status.busiestBees().get(0).senders())
        .isEqualTo(Map.of("switch 0x1", 1L, "switch 0x2", 3L, "cells[a]", 3L));
  }

  private static Optional<String> diagnosis(Consumer<Handlers> more, String... lines) {
    Apiary apiary = start(100, more);
    for (int i = 0; i < 10 * lines.length; i++) {
      apiary.say(1 + i % lines.length, lines[i % lines.length]);
    }
    apiary.settle();
    return apiary.status().centralised().map(it -> it.handler() + " " + it.cause());
  }

  @Test
  void theHandlerThatCentralisesIsNamed() {
    assertThat(
            diagnosis(
                app ->
                    app.every("Audit", Duration.ofSeconds(1)).withAll(CELLS).run((tick, tx) -> {}),
                "a",
                "b",
                "c"))
        .contains("Audit needs all of cells");
    assertThat(diagnosis(app -> {}, "a b", "b c", "c d"))
        .contains("Touch needs several cells at once, and has so joined 4");
    assertThat(diagnosis(app -> {}, "a", "a", "a"))
        .contains("Touch needs the same cell for 3 senders");
    assertThat(diagnosis(app -> {}, "a", "b", "c")).isEmpty();
    assertThat(diagnosis(app -> {}, "a b")).as("one busy switch").isEmpty();
  }
}
