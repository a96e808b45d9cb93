package org.netengine.cluster.switches;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.MigrationException;
import org.netengine.cluster.JoinedCluster;
import org.netengine.cluster.zookeeper.Card;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;

/**
 * The {@link ClusterControl}. A migration is led by the switch's owner, whichever engine is asked.
 */
public final class Migrations implements ClusterControl {
  private static final Duration PATIENCE =
      Attempts.PATIENCE.plus(Departure.PATIENCE).plusSeconds(5);

  private final Holdings holdings;
  private final JoinedCluster cluster;
  private final Supplier<List<String>> forwardedBackends;
  private final boolean balance;
  private final Receptions receptions;
  private final Map<Integer, CompletableFuture<Migration>> asked = new HashMap<>();

  public Migrations(Holdings holdings, Supplier<List<String>> forwardedBackends, boolean balance) {
    this.holdings = holdings;
    this.forwardedBackends = forwardedBackends;
    this.balance = balance;
    cluster = holdings.around().cluster();
    receptions = new Receptions(holdings);
  }

  /** Call this once, on the loop. */
  public void start() {
    cluster.receive(Word.TOPIC, (sender, message) -> received(sender, Word.decode(message)));
    if (balance) {
      new Balancer(holdings, this::move).start();
    }
  }

  @Override
  public List<EngineStatus> status() {
    List<EngineStatus> engines = new ArrayList<>();
    for (Card card : cluster.membership().cards()) {
      SortedMap<DatapathId, Long> switches = new TreeMap<>();
      cluster
          .deeds()
          .all()
          .forEach(
              (datapath, deed) -> {
                if (deed.isOf(card.id())) {
                  switches.put(datapath, deed.epoch());
                }
              });
      engines.add(
          new EngineStatus(card.id(), card.mesh().hostAndPort(), switches, card.draining()));
    }
    return engines;
  }

  @Override
  public CompletableFuture<Migration> migrate(
      DatapathId datapath, String engine, Optional<String> listeningPort) {
    CompletableFuture<Migration> result = new CompletableFuture<>();
    try {
      listeningPort.ifPresent(CoreAddress::parse);
    } catch (IllegalArgumentException e) {
      return CompletableFuture.failedFuture(new MigrationException(String.valueOf(e.getMessage())));
    }
    Word request =
        new Word(
            Word.Step.REQUEST,
            datapath,
            Word.newTicket(),
            new Writer().text(engine).text(listeningPort.orElse("")).toBytes());
    cluster
        .inbox()
        .when(
            cluster.self().isPresent()
                ? cluster.deeds().read(datapath)
                : CompletableFuture.failedFuture(new IOException()),
            deed -> askOwner(request, result),
            failure ->
                result.completeExceptionally(
                    new MigrationException("this engine is cut off from ZooKeeper")));
    return result;
  }

  private void askOwner(Word request, CompletableFuture<Migration> result) {
    EngineId owner = cluster.ownerOf(request.datapath()).orElse(null);
    if (owner == null) {
      result.completeExceptionally(
          new MigrationException("no engine has switch " + request.datapath()));
      return;
    }
    asked.put(request.ticket(), result);
    request.send(cluster, owner);
    holdings
        .around()
        .loop()
        .schedule(PATIENCE, () -> refuse(request, "its owner, " + owner + ", does not answer"));
  }

  private void refuse(Word request, String cause) {
    Optional.ofNullable(asked.remove(request.ticket()))
        .ifPresent(it -> it.completeExceptionally(new MigrationException(cause)));
  }

  private void received(EngineId sender, Word word) {
    Optional<Holding> holding = holdings.of(word.datapath());
    Reader in = word.reader();
    switch (word.step()) {
      case REQUEST -> lead(sender, word);
      case MOVED ->
          Optional.ofNullable(asked.remove(word.ticket()))
              .ifPresent(
                  it ->
                      it.complete(
                          new Migration(
                              word.datapath(),
                              in.text(),
                              in.text(),
                              in.u64(),
                              Duration.ofNanos(in.u64()))));
      case STAYED -> refuse(word, in.text());
      case PREPARE -> receptions.open(sender, word);
      case READY, REFUSED, LACKING, DONE ->
          holding.map(it -> it.departure).ifPresent(it -> it.take(word));
      case HANDOVER, ABORT -> {
        receptions.close(word);
        holding.map(it -> it.arrival).ifPresent(it -> it.take(word));
      }
    }
  }

  private void lead(EngineId asker, Word request) {
    Reader in = request.reader();
    String name = in.text();
    Optional<String> port = Optional.of(in.text()).filter(it -> !it.isEmpty());
    List<EngineId> engines = cluster.engines();
    CompletableFuture<Migration> migration =
        engines.stream()
            .filter(it -> it.name().equals(name))
            .reduce((older, newer) -> newer)
            .map(target -> move(request.datapath(), target, port))
            .orElseGet(
                () -> refusal("there is no engine '" + name + "'; the cluster has " + engines));
    cluster
        .inbox()
        .when(
            migration,
            done ->
                request
                    .answer(
                        Word.Step.MOVED,
                        new Writer()
                            .text(done.from())
                            .text(done.to())
                            .u64(done.epoch())
                            .u64(done.pause().toNanos()))
                    .send(cluster, asker),
            failure ->
                request
                    .answer(
                        Word.Step.STAYED, new Writer().text(String.valueOf(failure.getMessage())))
                    .send(cluster, asker));
  }

  private CompletableFuture<Migration> move(DatapathId datapath, EngineId target) {
    return move(datapath, target, Optional.empty());
  }

  private CompletableFuture<Migration> move(
      DatapathId datapath, EngineId target, Optional<String> port) {
    return new Attempts(holdings, datapath, target, port).start();
  }

  private static CompletableFuture<Migration> refusal(String cause) {
    return CompletableFuture.failedFuture(new MigrationException(cause));
  }

  @Override
  public CompletableFuture<Drain> drain() {
    return cluster
        .membership()
        .setDraining(true)
        .thenComposeAsync(
            told -> new Evacuation(holdings, this::move, forwardedBackends).start(),
            cluster.inbox());
  }

  @Override
  public CompletableFuture<Void> resume() {
    return cluster.membership().setDraining(false);
  }
}
