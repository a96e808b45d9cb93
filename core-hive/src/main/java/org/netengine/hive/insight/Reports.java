package org.netengine.hive.insight;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.HiveStatus;
import org.netengine.hive.messaging.HiveContext;

/** What an engine answers to a question. */
final class Reports {
  /** A bee with more of an application's recent messages than this makes it centralised. */
  private static final double CENTRALISED_SHARE = 0.75;

  private static final int LEAST_MESSAGES = 10;

  private Reports() {}

  /** For the optimiser. */
  record Brief(int load, List<MoveProposal> wishes) {}

  /** One of the busiest bees. Only the very busiest of an engine is diagnosed. */
  record Busy(HiveStatus.Bee bee, double recent, @Nullable BottleneckCause diagnosis) {}

  /** For the operator. */
  record Detailed(
      HiveStatus.Engine engine,
      double recent,
      List<HiveStatus.Traffic> traffic,
      List<HiveStatus.Handler> handlers,
      List<Busy> bees) {}

  static Detailed detailed(HiveContext site, TrafficMeter meter, List<BeeReport> residents) {
    String self = site.peers().self().name();
    List<Busy> bees = new ArrayList<>();
    for (BeeReport bee :
        residents.stream()
            .sorted(Comparator.comparingDouble(it -> -it.recent()))
            .limit(HiveStatus.LISTED_BEES)
            .toList()) {
      bees.add(
          new Busy(
              bee.status(self),
              bee.recent(),
              bees.isEmpty() ? BottleneckCause.of(bee, site.program()).orElse(null) : null));
    }
    return new Detailed(
        new HiveStatus.Engine(
            self,
            true,
            residents.size(),
            residents.stream().mapToInt(BeeReport::cells).sum(),
            meter.moves()),
        residents.stream().mapToDouble(BeeReport::recent).sum(),
        meter.traffic(self),
        site.program().handlers().stream().map(meter::status).toList(),
        bees);
  }

  static HiveStatus combine(HiveContext site, Map<EngineId, Detailed> reports) {
    List<HiveStatus.Engine> engines = new ArrayList<>();
    List<Detailed> all = new ArrayList<>();
    for (EngineId engine : site.peers().engines()) {
      Optional<Detailed> report = Optional.ofNullable(reports.get(engine));
      report.ifPresent(all::add);
      engines.add(
          report
              .map(Detailed::engine)
              .orElse(new HiveStatus.Engine(engine.name(), false, 0, 0, 0)));
    }
    Map<String, HiveStatus.Handler> handlers = new LinkedHashMap<>();
    all.forEach(
        report -> report.handlers().forEach(it -> handlers.merge(it.name(), it, Reports::sum)));
    List<Busy> bees =
        all.stream()
            .flatMap(report -> report.bees().stream())
            .sorted(Comparator.comparingDouble(it -> -it.recent()))
            .limit(HiveStatus.LISTED_BEES)
            .toList();
    double recent = all.stream().mapToDouble(Detailed::recent).sum();
    return new HiveStatus(
        site.module(),
        site.program().name(),
        engines,
        all.stream().flatMap(report -> report.traffic().stream()).toList(),
        List.copyOf(handlers.values()),
        bees.stream().map(Busy::bee).toList(),
        bees.stream().findFirst().flatMap(busiest -> bottleneck(busiest, recent)));
  }

  private static Optional<HiveStatus.Bottleneck> bottleneck(Busy busiest, double recent) {
    HiveStatus.Bee bee = busiest.bee();
    double share = busiest.recent() / recent;
    return Optional.ofNullable(busiest.diagnosis())
        .filter(it -> share > CENTRALISED_SHARE && bee.messages() >= LEAST_MESSAGES)
        .map(
            it ->
                new HiveStatus.Bottleneck(
                    it.handler(), it.cause(), bee.name(), bee.engine(), share));
  }

  private static HiveStatus.Handler sum(HiveStatus.Handler one, HiveStatus.Handler other) {
    Map<String, Long> caused = new TreeMap<>(one.caused());
    other.caused().forEach((kind, count) -> caused.merge(kind, count, Long::sum));
    return new HiveStatus.Handler(
        one.name(),
        one.trigger(),
        one.needs(),
        one.calls() + other.calls(),
        one.failures() + other.failures(),
        one.nanos() + other.nanos(),
        caused,
        one.lastFailure().isEmpty() ? other.lastFailure() : one.lastFailure());
  }
}
