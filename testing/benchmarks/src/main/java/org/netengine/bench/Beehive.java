package org.netengine.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.netengine.api.hive.HiveApplication;
import org.netengine.api.hive.HiveStatus;
import org.netengine.hive.examples.TrafficEngineering;

/**
 * The Beehive paper's evaluation: what traffic engineering sends between engines, in three forms.
 */
final class Beehive {
  private static final int SETTLING_SECONDS = 10;
  private static final int MEASURED_SECONDS = 10;
  private static final int LONGEST_SEARCH_SECONDS = 60;
  private static final double MOST_BETWEEN = 0.2;
  private static final double TOLERANCE = 0.1;

  /**
   * Bytes a second.
   *
   * @param matrix of the messages, from each engine to each
   * @param wire all that engines sent each other
   */
  private record Rates(
      String form, double[][] matrix, double wire, double backups, HiveStatus status) {
    double all() {
      return Stream.of(matrix).flatMapToDouble(Arrays::stream).sum();
    }

    double between() {
      return all() - IntStream.range(0, matrix.length).mapToDouble(i -> matrix[i][i]).sum();
    }
  }

  private Beehive() {}

  static boolean run() throws IOException {
    System.out.printf(
        "Simulated: %d engines and %d switches in one process, in virtual time. The hive and its placement are the real"
            + " code;%nthe transport, ZooKeeper, Hazelcast and the switches are not. Each switch has %d flows, a tenth of them heavy.%n%n",
        SimulatedTree.ENGINES, SimulatedTree.SWITCHES, SimulatedTree.FLOWS);
    System.out.printf(
        "%-18s  %9s  %15s  %5s  %14s  %9s  %s%n",
        "kB a second",
        "messages",
        "between engines",
        "share",
        "with envelopes",
        "backups",
        "centralised by");
    Rates naive = measure("Naive", settled(TrafficEngineering.naive()), MEASURED_SECONDS);
    Rates decoupled =
        measure("Decoupled", settled(TrafficEngineering.decoupled()), MEASURED_SECONDS);

    SimulatedTree tree = settled(TrafficEngineering.decoupled());
    tree.moveAllBeesToFirstEngine();
    long movesBefore = moves(tree.status());
    measure("All on one engine", tree, 1);
    int seconds = 2 + awaitCalm(tree);
    Rates optimised = measure("Optimised", tree, MEASURED_SECONDS);

    Path plot = EngineProcess.CHECKOUT.resolve("testing/benchmarks/target/hive.svg");
    MatrixPlot matrices = new MatrixPlot();
    Stream.of(naive, decoupled, optimised)
        .forEach(it -> matrices.add(it.form(), it.between(), it.matrix()));
    Files.writeString(plot, matrices.svg());

    double ofNaive = decoupled.between() / naive.between();
    double ofItself = decoupled.between() / decoupled.all();
    double ofDecoupled = optimised.between() / decoupled.between();
    System.out.printf(
        "%nBetween engines, the decoupled form sends %.3f of the naive form's bytes, and %.3f of its own (each at most %.1f).%n"
            + "The optimiser made %d moves in %d s, and reaches %.3f times the decoupled figure (at most %.1f).%nThe plot is %s%n",
        ofNaive,
        ofItself,
        MOST_BETWEEN,
        moves(optimised.status()) - movesBefore,
        seconds,
        ofDecoupled,
        1 + TOLERANCE,
        plot);
    return naive.status().centralised().isPresent()
        && decoupled.status().centralised().isEmpty()
        && Math.max(ofNaive, ofItself) <= MOST_BETWEEN
        && ofDecoupled <= 1 + TOLERANCE;
  }

  private static SimulatedTree settled(HiveApplication application) {
    SimulatedTree tree = new SimulatedTree(application);
    tree.run(SETTLING_SECONDS);
    return tree;
  }

  private static long moves(HiveStatus status) {
    return status.engines().stream().mapToLong(HiveStatus.Engine::moves).sum();
  }

  /** Runs until no bee has moved for a while, and returns the seconds until the last one did. */
  private static int awaitCalm(SimulatedTree tree) {
    long moves = moves(tree.status());
    int lastMove = 0;
    for (int second = 1;
        second <= Math.min(lastMove + SETTLING_SECONDS, LONGEST_SEARCH_SECONDS);
        second++) {
      tree.run(1);
      long now = moves(tree.status());
      lastMove = now > moves ? second : lastMove;
      moves = now;
    }
    return lastMove;
  }

  private static Rates measure(String form, SimulatedTree tree, int seconds) {
    HiveStatus before = tree.status();
    long wire = -tree.world.sentBytes();
    long backups = -tree.world.backupBytes();
    tree.run(seconds);
    wire += tree.world.sentBytes();
    backups += tree.world.backupBytes();
    HiveStatus after = tree.status();
    tree.check();

    double[][] matrix = new double[SimulatedTree.ENGINES][SimulatedTree.ENGINES];
    for (int i = 0; i < matrix.length; i++) {
      for (int j = 0; j < matrix.length; j++) {
        String from = SimulatedTree.nameOf(i);
        String to = SimulatedTree.nameOf(j);
        matrix[i][j] =
            (double) (after.between(from, to).bytes() - before.between(from, to).bytes()) / seconds;
      }
    }
    Rates rates =
        new Rates(form, matrix, (double) wire / seconds, (double) backups / seconds, after);
    System.out.printf(
        "%-18s  %9.0f  %15.0f  %5.3f  %14.0f  %9.0f  %s%n",
        form,
        rates.all() / 1000,
        rates.between() / 1000,
        rates.between() / rates.all(),
        rates.wire() / 1000,
        rates.backups() / 1000,
        after.centralised().map(it -> it.handler() + ", which " + it.cause()).orElse("-"));
    return rates;
  }
}
