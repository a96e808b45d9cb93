package org.netengine.hive;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.netengine.hive.memory.SimulatedEngine;

/**
 * A cluster ends with the same cells, and has sent the same commands in the same order, as a lone
 * engine.
 */
class AgreementTest {
  private static final int LINES = 60;

  private enum Weather {
    CALM,
    LOSSY,
    DEADLY
  }

  @Property(tries = 30, seed = "1", shrinking = ShrinkingMode.OFF)
  void threeEnginesWithRandomMigrationsAgreeWithOne(@ForAll long seed) {
    agree(seed, Weather.CALM);
  }

  @Property(tries = 10, seed = "2", shrinking = ShrinkingMode.OFF)
  void theyAgreeThoughMessagesAreLostAndRequestsFail(@ForAll long seed) {
    agree(seed, Weather.LOSSY);
  }

  @Property(tries = 20, seed = "3", shrinking = ShrinkingMode.OFF)
  void theyAgreeThoughTheEngineOfSomeBeesDiesOrFreezesPastItsSession(@ForAll long seed) {
    agree(seed, Weather.DEADLY);
  }

  private static void agree(long seed, Weather weather) {
    Apiary lone = new Apiary(new Mixer(), 1, Placement.DEFAULT, seed);
    Map<String, List<String>> expected = play(lone, seed, () -> {});
    assertThat(expected).containsKey("sums").hasSizeGreaterThan(20);

    Apiary cluster = new Apiary(new Mixer(), 3, new Placement(500, 1000), seed);
    cluster.world.setFaults(weather == Weather.LOSSY ? 0.02 : 0);
    Random chaos = new Random(seed);
    AtomicInteger steps = new AtomicInteger();
    Map<String, List<String>> actual =
        play(
            cluster,
            seed,
            () -> {
              moveBees(cluster, chaos);
              // A failure may lose events, and repeat commands, of a switch that changes engines.
              if (weather != Weather.DEADLY) {
                moveSwitch(cluster, chaos);
              } else if (steps.incrementAndGet() == LINES / 2) {
                fail(cluster.engines.get(2), cluster.engines.get(0), chaos);
              }
            });
    assertThat(actual).isEqualTo(expected);
    assertThat(cluster.moves()).isPositive();
    if (weather == Weather.CALM) {
      assertThat(cluster.incidents()).isEqualTo(lone.incidents());
    }
  }

  private static void moveBees(Apiary cluster, Random chaos) {
    for (int i = 0; i < 3; i++) {
      List<String> bees = cluster.hives.get(chaos.nextInt(3)).bees();
      if (!bees.isEmpty()) {
        cluster.move(bees.get(chaos.nextInt(bees.size())), chaos.nextInt(3));
      }
    }
  }

  private static void moveSwitch(Apiary cluster, Random chaos) {
    int datapath = 1 + chaos.nextInt(Mixer.SWITCHES);
    if (cluster.isQuiet(datapath)) {
      cluster.connect(datapath, chaos.nextInt(3));
    }
  }

  private static void fail(SimulatedEngine victim, SimulatedEngine clock, Random chaos) {
    int session = 1 + chaos.nextInt(200);
    clock.after(session, victim::expel);
    if (chaos.nextBoolean()) {
      victim.kill();
    } else {
      victim.freeze();
      clock.after(session + chaos.nextInt(200), victim::thaw);
      clock.after(session + 300, victim::join);
    }
  }

  /** What the switches heard about each subject, in order, and last the value of each cell. */
  private static Map<String, List<String>> play(Apiary apiary, long seed, Runnable disturbance) {
    Random script = new Random(seed);
    for (int datapath = 1; datapath <= Mixer.SWITCHES; datapath++) {
      apiary.connect(datapath, datapath % Math.min(2, apiary.hives.size()));
    }
    for (int i = 0; i < LINES; i++) {
      apiary.say(1 + script.nextInt(Mixer.SWITCHES), line(script));
      disturbance.run();
      apiary.run(script.nextInt(8) == 0 ? script.nextInt(400) : script.nextInt(4));
    }
    apiary.settle();
    apiary.run(10_000);
    apiary.say(1, "dump");
    apiary.settle();
    return IntStream.rangeClosed(1, Mixer.SWITCHES)
        .boxed()
        .flatMap(datapath -> apiary.heard(datapath).stream())
        .collect(
            Collectors.groupingBy(
                line -> line.substring(0, line.indexOf(':')), TreeMap::new, Collectors.toList()));
  }

  private static String line(Random script) {
    if (script.nextInt(10) == 0) {
      return "stir";
    }
    StringBuilder line = new StringBuilder("mix " + script.nextInt(1000));
    do {
      line.append(' ').append((char) ('a' + script.nextInt(5)));
    } while (script.nextInt(4) == 0);
    return script.nextInt(8) == 0 ? line + " " + (char) ('A' + script.nextInt(3)) : line.toString();
  }
}
