package org.netengine.hive.insight;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.hive.HiveStatus;
import org.netengine.hive.messaging.HiveContext;
import org.netengine.hive.messaging.HiveMessage;
import org.netengine.hive.model.CborCodec;
import org.netengine.hive.model.OutgoingMessage;
import org.netengine.netip.DatapathId;

/**
 * Gathers the engines' reports, for the optimiser and for the operator, and gives this engine's.
 */
public final class ReportCollector {
  private static final long PATIENCE_MILLIS = 1000;

  /** What the survey needs to know of the bees. */
  public interface Census {
    List<BeeReport> residents();

    String beeOf(String cell);

    Optional<EngineId> homeOf(String bee);

    /** Fails if a bee could not load its backup here now. */
    CompletableFuture<?> probe();
  }

  private final HiveContext site;
  private final TrafficMeter meter;
  private final Census census;
  private final Optimiser optimiser;
  private final Map<Long, BiConsumer<EngineId, byte[]>> questions = new HashMap<>();

  /** The capacity is the most cells to which the optimiser fills an engine. */
  public ReportCollector(HiveContext site, TrafficMeter meter, Census census, int capacity) {
    this.site = site;
    this.meter = meter;
    this.census = census;
    optimiser = new Optimiser(capacity);
  }

  public void status(Consumer<HiveStatus> taker) {
    ask(Reports.Detailed.class, reports -> taker.accept(Reports.combine(site, reports)));
  }

  /** One round of placement, if that is this engine's job. */
  public void optimise() {
    if (site.peers().leads() && site.peers().engines().size() > 1) {
      ask(Reports.Brief.class, this::place);
    }
  }

  private void place(Map<EngineId, Reports.Brief> reports) {
    Map<EngineId, Integer> loads = new HashMap<>();
    reports.forEach((engine, report) -> loads.put(engine, report.load()));
    List<MoveProposal> wishes =
        reports.values().stream().flatMap(report -> report.wishes().stream()).toList();
    for (MoveProposal wish : optimiser.choose(wishes, loads, site.scheduler().now())) {
      site.peers().send(wish.from(), new HiveMessage.Move(wish.bee(), wish.to()));
    }
  }

  private <R> void ask(Class<R> kind, Consumer<Map<EngineId, R>> taker) {
    long id = site.random().nextLong();
    List<EngineId> asked = site.peers().engines();
    Map<EngineId, R> reports = new LinkedHashMap<>();
    Runnable finish =
        () -> {
          if (questions.remove(id) != null) {
            taker.accept(reports);
          }
        };
    questions.put(
        id,
        (engine, report) -> {
          reports.put(engine, CborCodec.decode(report, kind));
          if (reports.size() == asked.size()) {
            finish.run();
          }
        });
    site.scheduler().after(asked.isEmpty() ? 0 : PATIENCE_MILLIS, finish);
    asked.forEach(
        engine ->
            site.peers()
                .send(engine, new HiveMessage.Question(id, kind == Reports.Detailed.class)));
  }

  public void received(EngineId from, HiveMessage.Answer answer) {
    questions.getOrDefault(answer.id(), (late, report) -> {}).accept(from, answer.report());
  }

  public void answer(EngineId from, HiveMessage.Question question) {
    Consumer<Object> reply =
        report ->
            site.peers()
                .send(from, new HiveMessage.Answer(question.id(), CborCodec.encode(report)));
    if (question.detailed()) {
      reply.accept(Reports.detailed(site, meter, census.residents()));
    } else {
      // An engine that stays silent is given no bee.
      site.scheduler()
          .then(census.probe(), able -> reply.accept(brief(census.residents())), unable -> {});
    }
  }

  private Reports.Brief brief(List<BeeReport> residents) {
    return new Reports.Brief(
        residents.stream().mapToInt(BeeReport::load).sum(),
        residents.stream()
            .flatMap(
                bee ->
                    MoveProposal.of(bee, site.peers().self(), this::engineOf, census::beeOf)
                        .stream())
            .toList());
  }

  private Optional<EngineId> engineOf(String sender) {
    Optional<DatapathId> datapath = OutgoingMessage.switchNamed(sender);
    return datapath.isPresent() ? site.peers().ownerOf(datapath.get()) : census.homeOf(sender);
  }
}
