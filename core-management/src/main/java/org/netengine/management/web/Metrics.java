package org.netengine.management.web;

import io.netty.handler.codec.http.HttpResponseStatus;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.api.composition.Activity;
import org.netengine.api.composition.CompositionStatus;
import org.netengine.api.composition.SwitchStatus;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Topology;
import org.netengine.management.text.Text;

/** The engine's counters in the text format of Prometheus. They are read only when asked for. */
final class Metrics {
  private static final String PREFIX = "netengine_";

  private final MetricSnapshots.Builder all = MetricSnapshots.builder();

  private Metrics() {}

  static Reply of(Sources sources) throws IOException {
    Metrics metrics = new Metrics();
    metrics.addSwitches(sources.composer().switches());
    metrics.addModules(sources.composer().status(), sources.composer().activity());
    metrics.addTopology(sources.topology().current());
    metrics.counter(
        "incidents",
        "Bad input and overload",
        labelled("kind", sources.network().incidents().counts()));
    metrics.gauge(
        "journals_failing",
        "Journals that cannot be written",
        Map.of(Labels.EMPTY, sources.store().problems().size()));
    Runtime runtime = Runtime.getRuntime();
    metrics.gauge(
        "heap_used_bytes",
        "The heap in use, garbage included",
        Map.of(Labels.EMPTY, runtime.totalMemory() - runtime.freeMemory()));

    ByteArrayOutputStream text = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(text, metrics.all.build());
    return new Reply(
        HttpResponseStatus.OK, PrometheusTextFormatWriter.CONTENT_TYPE, text.toByteArray());
  }

  private void addSwitches(List<SwitchStatus> switches) {
    gauge("switches", "Connected switches", Map.of(Labels.EMPTY, switches.size()));
    gauge(
        "module_rules",
        "Rules in the modules' own tables",
        bySwitch(switches, SwitchStatus::moduleRules));
    gauge(
        "composed_rules",
        "Rules that the core has put into a switch",
        bySwitch(switches, SwitchStatus::composedRules));
    gauge(
        "packets_in_flight",
        "Packets that wait for a module or for an earlier packet",
        bySwitch(switches, SwitchStatus::inFlight));
    Map<Labels, Integer> reached = new HashMap<>();
    for (SwitchStatus status : switches) {
      for (String limit : List.of("cacheLimit", "proactiveLimit")) {
        reached.put(
            Labels.of("switch", status.datapath().toString(), "limit", limit),
            status.limitsReached().contains(limit) ? 1 : 0);
      }
    }
    gauge("limit_reached", "1 while this setting keeps rules out of the switch", reached);
  }

  private void addModules(CompositionStatus status, Activity activity) {
    counter(
        "packets",
        "Packets that the core took from the switches",
        Map.of(Labels.EMPTY, activity.packets()));
    counter("conflicts", "Conflicts that were settled", Map.of(Labels.EMPTY, activity.conflicts()));
    Map<Labels, Integer> roles = new HashMap<>();
    HistogramSnapshot.Builder answers =
        HistogramSnapshot.builder()
            .name(PREFIX + "module_answer_seconds")
            .help("The time from an event to its fence");
    status
        .roles()
        .forEach(
            (module, role) -> {
              for (CompositionStatus.Role each : CompositionStatus.Role.values()) {
                roles.put(
                    Labels.of("module", module, "role", Text.keyword(each)), each == role ? 1 : 0);
              }
              answers.dataPoint(histogram(module, activity.answersOf(module)));
            });
    gauge("module_role", "1 for what a declared module is doing", roles);
    all.metricSnapshot(answers.build());
  }

  private static HistogramSnapshot.HistogramDataPointSnapshot histogram(
      String module, Activity.Answers answers) {
    List<Double> bounds =
        Stream.concat(
                Activity.Answers.BOUNDS.stream().map(bound -> bound.toNanos() / 1e9),
                Stream.of(Double.POSITIVE_INFINITY))
            .toList();
    return HistogramSnapshot.HistogramDataPointSnapshot.builder()
        .labels(Labels.of("module", module))
        .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, answers.buckets()))
        .sum(answers.total().toNanos() / 1e9)
        .build();
  }

  private void addTopology(Topology topology) {
    long up = topology.links().stream().filter(Link::up).count();
    gauge(
        "links",
        "Links, each direction on its own",
        labelled("state", Map.of("up", up, "down", topology.links().size() - up)));
    gauge("hosts", "Known hosts", Map.of(Labels.EMPTY, topology.hosts().size()));
  }

  private static Map<Labels, Integer> bySwitch(
      List<SwitchStatus> switches, Function<SwitchStatus, Integer> value) {
    return switches.stream()
        .collect(
            Collectors.toMap(status -> Labels.of("switch", status.datapath().toString()), value));
  }

  private static Map<Labels, Long> labelled(String label, Map<String, Long> values) {
    return values.entrySet().stream()
        .collect(Collectors.toMap(entry -> Labels.of(label, entry.getKey()), Map.Entry::getValue));
  }

  private void gauge(String name, String help, Map<Labels, ? extends Number> values) {
    GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name(PREFIX + name).help(help);
    values.forEach(
        (labels, value) ->
            gauge.dataPoint(
                GaugeSnapshot.GaugeDataPointSnapshot.builder()
                    .labels(labels)
                    .value(value.doubleValue())
                    .build()));
    all.metricSnapshot(gauge.build());
  }

  private void counter(String name, String help, Map<Labels, Long> values) {
    CounterSnapshot.Builder counter = CounterSnapshot.builder().name(PREFIX + name).help(help);
    values.forEach(
        (labels, value) ->
            counter.dataPoint(
                CounterSnapshot.CounterDataPointSnapshot.builder()
                    .labels(labels)
                    .value(value.doubleValue())
                    .build()));
    all.metricSnapshot(counter.build());
  }
}
