package org.netengine.bench;

import static java.util.Objects.requireNonNull;

import com.google.common.io.Closer;
import com.google.common.primitives.Doubles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.netengine.apps.api.App;
import org.netengine.apps.api.RunningApp;
import org.netengine.apps.api.Switch;
import org.netengine.flow.action.Action;
import org.netengine.flow.match.Field;
import org.netengine.flow.match.Match;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.Header;
import org.netengine.flow.openflow.Kind;
import org.netengine.flow.openflow.PacketIn;
import org.netengine.flow.openflow.PacketOut;
import org.netengine.flow.packet.Packets;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.testing.Bridge;
import org.netengine.testing.Metronome;
import org.netengine.testing.NumberedFrames;
import org.netengine.testing.OpenVSwitch;
import org.netengine.testing.Sequence;
import org.netengine.testing.Wiretap;

/**
 * The experiment of Basta and others on control path migration: a module sends requests at a steady
 * rate while its switch moves between two engines. Here the switch itself answers them, as they are
 * echoes, and packets pass through a firewall and the module meanwhile.
 */
final class MigrationBenchmark {
  private static final List<Integer> RATES = List.of(100, 500, 1000, 10_000);
  private static final int MIGRATIONS = 40;
  private static final List<Integer> TABLE_SIZES = List.of(10_000, 100_000);
  private static final int MAX_PACKET_RATE = 1000;
  private static final Duration BETWEEN = Duration.ofMillis(200);
  private static final Duration ABOVE = Duration.ofMillis(10);
  private static final Duration BELOW = Duration.ofMillis(5);
  private static final double PAPER_PEAK_MILLIS = 57;
  private static final int PAPER_DELAYED = 45;

  /** A message counts as delayed if it takes this much longer than the median. */
  private static final double MARGIN_MILLIS = 2;

  private static final byte[] FRAME =
      Packets.of(Match.parse("eth_type=0x800,ip_proto=17,udp_dst=9").value(), new byte[22]).bytes();

  /**
   * In milliseconds. The peak and the counts are means over the migrations.
   *
   * @param delayed in one unbroken run around the peak, as are the messages that the paper counts
   * @param allDelayed for any reason, until the next migration
   */
  private record Figures(
      Sequence.Tally tally,
      double median,
      double peak,
      double worst,
      double delayed,
      double allDelayed) {
    static Figures of(Sequence sequence, List<Integer> marks) {
      double[] all = millis(sequence, marks.get(0), marks.get(marks.size() - 1)).sorted().toArray();
      double median = all[all.length / 2];
      DoubleSummaryStatistics peaks =
          IntStream.range(1, marks.size())
              .mapToDouble(i -> millis(sequence, marks.get(i - 1), marks.get(i)).max().orElse(0))
              .summaryStatistics();
      long delayed = DoubleStream.of(all).filter(it -> it > median + MARGIN_MILLIS).count();
      IntStream runs =
          IntStream.range(1, marks.size())
              .map(
                  i ->
                      runAroundPeak(
                          millis(sequence, marks.get(i - 1), marks.get(i)).toArray(),
                          median + MARGIN_MILLIS));
      return new Figures(
          sequence.tally(),
          median,
          peaks.getAverage(),
          peaks.getMax(),
          runs.average().orElseThrow(),
          (double) delayed / peaks.getCount());
    }

    private static int runAroundPeak(double[] latencies, double limit) {
      int peak = Doubles.indexOf(latencies, Doubles.max(latencies));
      int first = peak;
      int end = peak;
      while (first > 0 && latencies[first - 1] > limit) {
        first--;
      }
      while (end < latencies.length && latencies[end] > limit) {
        end++;
      }
      return end - first;
    }

    private static DoubleStream millis(Sequence sequence, int from, int to) {
      return LongStream.of(sequence.latencies(from, to)).mapToDouble(nanos -> nanos / 1e6);
    }

    void print(String links, String what, int rate) {
      System.out.printf(
          "%-8s %-9s %6d  %6.1f  %6.1f  %6.1f  %7.1f  %6.1f  %s%n",
          links, what, rate, median, peak, worst, delayed, allDelayed, tally);
    }
  }

  private record Outcome(Figures requests, Figures packets) {
    boolean isWhole() {
      return requests.tally.isWhole() && packets.tally.isWhole();
    }
  }

  private final EngineCluster cluster;
  private final OpenVSwitch ovs;
  private int datapath;
  private boolean moving = true;
  private int furtherRules;

  private MigrationBenchmark(EngineCluster cluster, OpenVSwitch ovs) {
    this.cluster = cluster;
    this.ovs = ovs;
  }

  static boolean run() throws IOException, InterruptedException {
    try (EngineCluster cluster = new EngineCluster(2);
        OpenVSwitch ovs = OpenVSwitch.start()) {
      cluster
          .engines()
          .get(0)
          .load(
              Specifications.of(
                  Specifications.sequence(List.of("firewall", "pipe")),
                  List.of("<Module id='firewall' proactive='true'/>", "pipe")));
      MigrationBenchmark bench = new MigrationBenchmark(cluster, ovs);
      boolean met = bench.measure(RATES.get(RATES.size() - 1), false, 3 * MIGRATIONS).isWhole();
      System.out.printf(
          "%d migrations at each rate; latencies in ms; peak and delayed are means for one migration%n",
          MIGRATIONS);
      System.out.println("links    messages  a second median    peak   worst  delayed  in all");
      for (int rate : RATES) {
        met &= bench.report("loopback", rate, false).isWhole();
      }

      Outcome far = bench.report("10+5 ms", 1000, true);
      System.out.println("The same with no migration, which shows what the machine itself delays:");
      bench.moving = false;
      bench.report("10+5 ms", 1000, true);
      bench.moving = true;
      for (int size : TABLE_SIZES) {
        System.out.printf("With %,d more rules in the firewall:%n", size);
        bench.furtherRules = size;
        met &= bench.report("loopback", 1000, false).isWhole();
      }
      System.out.printf(
          "To beat, for requests over 10+5 ms: a peak of %.0f ms, and %d delayed%n",
          PAPER_PEAK_MILLIS, PAPER_DELAYED);
      return met
          && far.isWhole()
          && far.requests.peak < PAPER_PEAK_MILLIS
          && far.requests.delayed < PAPER_DELAYED;
    }
  }

  private Outcome report(String links, int rate, boolean far)
      throws IOException, InterruptedException {
    Outcome outcome = measure(rate, far, MIGRATIONS);
    outcome.requests.print(links, "requests", rate);
    outcome.packets.print(links, "packets", Math.min(rate, MAX_PACKET_RATE));
    return outcome;
  }

  @SuppressWarnings("try") // The modules need only be there.
  private Outcome measure(int rate, boolean far, int migrations)
      throws IOException, InterruptedException {
    Closer taps = Closer.create();
    List<CoreAddress> engines = new ArrayList<>();
    List<String> controllers = new ArrayList<>();
    for (EngineProcess engine : cluster.engines()) {
      engines.add(
          new CoreAddress(
              "127.0.0.1",
              far ? delayed(engine.address().port(), ABOVE, taps) : engine.address().port()));
      controllers.add(
          "tcp:127.0.0.1:"
              + (far ? delayed(engine.switchPort(), BELOW, taps) : engine.switchPort()));
    }
    // The modules keep to this switch, as an engine may not yet have seen the last one go.
    DatapathId own = new DatapathId(++datapath);
    Pipe pipe = new Pipe(own);
    DenySsh denying = new DenySsh(own, furtherRules);
    try (taps;
        Bridge bridge = ovs.addBridge(datapath, 2, "OpenFlow13");
        RunningApp firewall = RunningApp.start(engines, "firewall", denying);
        RunningApp piping = RunningApp.start(engines, "pipe", pipe)) {
      bridge.setControllers(controllers);
      Bench.await("the switch", () -> pipe.sw != null && denying.inForce);
      // Both engines have the switch and the modules by then.
      Thread.sleep(2000);
      return move(pipe, new NumberedFrames(bridge, FRAME), rate, migrations);
    }
  }

  private static int delayed(int port, Duration oneWay, Closer taps) throws IOException {
    Wiretap tap =
        new Wiretap(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), port),
            Wiretap.Cutter.CHUNKS,
            (toServer, piece) -> {});
    taps.register(tap::close);
    tap.setDelay(oneWay);
    return tap.port();
  }

  @SuppressWarnings("try") // The metronomes need only be there.
  private Outcome move(Pipe pipe, NumberedFrames frames, int rate, int migrations)
      throws IOException, InterruptedException {
    List<Integer> requestMarks = new ArrayList<>();
    List<Integer> packetMarks = new ArrayList<>();
    EngineProcess first = cluster.engines().get(0);
    String listing = first.ask("list-engines", "{}");
    int owner =
        listing.indexOf("\"" + new DatapathId(datapath) + "\"") > listing.lastIndexOf("\"name\"")
            ? 1
            : 0;
    try (Metronome requests = new Metronome(rate, pipe::request);
        Metronome packets = new Metronome(Math.min(rate, MAX_PACKET_RATE), frames::sendIfRoom)) {
      for (int i = 0; i <= migrations; i++) {
        Thread.sleep(BETWEEN.toMillis());
        requestMarks.add(pipe.requests.sent());
        packetMarks.add(frames.sequence().sent());
        if (moving && i < migrations) {
          owner = 1 - owner;
          first.ask(
              "migrate",
              "{\"switch\":\"" + datapath + "\",\"engine\":\"" + EngineCluster.name(owner) + "\"}");
        }
      }
    }
    Thread.sleep(1000);
    if (pipe.meetings.get() != 1) {
      throw new IllegalStateException("the module met its switch " + pipe.meetings + " times");
    }
    return new Outcome(
        Figures.of(pipe.requests, requestMarks), Figures.of(frames.sequence(), packetMarks));
  }

  private static final class DenySsh implements App {
    private final DatapathId own;
    private final int furtherRules;
    volatile boolean inForce;

    DenySsh(DatapathId own, int furtherRules) {
      this.own = own;
      this.furtherRules = furtherRules;
    }

    @Override
    public void switchUp(Switch sw) {
      if (!sw.id().equals(own)) {
        return;
      }
      sw.send(FlowMod.add(Match.parse("eth_type=0x800,ip_proto=6,tcp_dst=22"), 1, List.of()));
      for (int host = 1; host <= furtherRules; host++) {
        sw.send(FlowMod.add(Match.builder().exact(Field.ETH_SRC, host).build(), 1, List.of()));
      }
      sw.send(Header.message(sw.version(), Kind.BARRIER_REQUEST, 0));
    }

    @Override
    public void received(Switch from, byte[] openFlow) {
      if (Kind.of(openFlow) == Kind.BARRIER_REPLY) {
        inForce = true;
      }
    }
  }

  /** It installs no rule, so every packet is a PACKET_IN. */
  private static final class Pipe implements App {
    final Sequence requests = new Sequence();
    final AtomicInteger meetings = new AtomicInteger();
    private final DatapathId own;
    volatile @Nullable Switch sw;

    Pipe(DatapathId own) {
      this.own = own;
    }

    void request() {
      Switch target = requireNonNull(sw);
      target.send(Header.message(target.version(), Kind.ECHO_REQUEST, requests.next()));
    }

    @Override
    public void switchUp(Switch connected) {
      if (connected.id().equals(own)) {
        meetings.incrementAndGet();
        sw = connected;
      }
    }

    @Override
    public void packetIn(Switch from, PacketIn event) {
      from.send(PacketOut.of(event, List.of(Action.output(2))));
    }

    @Override
    public void received(Switch from, byte[] openFlow) {
      if (Kind.of(openFlow) == Kind.ECHO_REPLY) {
        requests.arrived(Header.xid(openFlow));
      }
    }
  }
}
