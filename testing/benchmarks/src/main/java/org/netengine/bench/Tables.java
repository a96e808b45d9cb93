package org.netengine.bench;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.netengine.flow.openflow.FlowMod;
import org.netengine.flow.openflow.FlowRemoved;
import org.netengine.flow.openflow.Version;
import org.netengine.flow.packet.Packet;
import org.netengine.flow.table.Pipeline;
import org.netengine.flow.table.Rule;
import org.netengine.flow.trace.Trace;
import org.netengine.flow.trace.TracedPacket;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** What a table's size does to look-up, to insertion, and to keeping the cache right. */
@State(Scope.Thread)
public class Tables {
  /** Operations go round this many different packets or rules, whatever the table's size. */
  private static final int POOL = 8192;

  @Param({"acl", "prefix"})
  public String shape = "";

  @Param({"10000", "100000"})
  public int size;

  private final RuleSets random = new RuleSets();
  private final Pipeline pipeline = new Pipeline(new Pipeline.Listener() {}, Integer.MAX_VALUE);
  private final BareEngine engine = new BareEngine(1_000_000, 0);
  private List<FlowMod> rules = List.of();
  private List<Packet> packets = List.of();
  private int turn;

  private List<FlowMod> draw(int count) {
    return Stream.generate(() -> shape.equals("acl") ? random.access() : random.route())
        .limit(count)
        .toList();
  }

  @Setup
  public void fill(BenchmarkParams benchmark) {
    List<FlowMod> table = draw(size);
    rules = Stream.generate(() -> random.pick(table)).limit(POOL).toList();
    packets = rules.stream().map(rule -> random.packetIn(rule.match())).toList();
    if (benchmark.getBenchmark().endsWith("update")) {
      table.forEach(engine::toRouter);
      table.forEach(rule -> engine.packetIn(random.packetIn(rule.match())));
    } else {
      table.forEach(rule -> pipeline.apply(rule, Version.OF_13, 0));
      rules = draw(POOL);
    }
  }

  @Benchmark
  public @Nullable Rule lookUp() {
    return pipeline.table(0).lookUp(TracedPacket.of(packets.get(turn++ & (POOL - 1)), new Trace()));
  }

  /** Adds a rule and takes it out again, so that the size stays. */
  @Benchmark
  public void insert() {
    Rule added = pipeline.apply(rules.get(turn++ & (POOL - 1)), Version.OF_13, 0);
    pipeline.remove(Objects.requireNonNull(added), FlowRemoved.Reason.DELETE);
  }

  /** Gives a rule another output, with about one cached rule for each rule in the table. */
  @Benchmark
  public void update() {
    FlowMod rule = rules.get(turn++ & (POOL - 1));
    engine.toRouter(FlowMod.add(rule.match(), rule.priority(), random.output()));
  }

  static boolean run() throws RunnerException {
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .include(Tables.class.getName())
                    .mode(Mode.AverageTime)
                    .timeUnit(TimeUnit.NANOSECONDS)
                    .forks(1)
                    .warmupIterations(3)
                    .warmupTime(TimeValue.seconds(1))
                    .measurementIterations(3)
                    .measurementTime(TimeValue.seconds(1))
                    .shouldFailOnError(true)
                    .verbosity(VerboseMode.SILENT)
                    .build())
            .run();
    Map<String, List<Double>> bySize = new TreeMap<>();
    for (RunResult result : results) {
      String name =
          result.getPrimaryResult().getLabel() + ", " + result.getParams().getParam("shape");
      bySize
          .computeIfAbsent(name, unused -> new ArrayList<>())
          .add(result.getPrimaryResult().getScore());
    }
    System.out.println("operation       ns at 10,000  ns at 100,000  ratio (at most 2)");
    bySize.forEach(
        (name, cost) ->
            System.out.printf(
                "%-14s  %12.0f  %13.0f  %5.2f%n",
                name, cost.get(0), cost.get(1), cost.get(1) / cost.get(0)));
    return bySize.values().stream().allMatch(cost -> cost.get(1) <= 2 * cost.get(0));
  }
}
