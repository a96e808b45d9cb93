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
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.cluster.zookeeper.EngineRecord;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;

/**
 * The {@link ClusterControl}. A migration is led by the switch's owner, whichever engine is asked.
 */
public final class Migrations implements ClusterControl {
  private static final Duration PATIENCE =
      MigrationAttempts.PATIENCE.plus(MigrationSource.PATIENCE).plusSeconds(5);

  private final SwitchAttachments attachments;
  private final JoinedCluster cluster;
  private final Supplier<List<String>> forwardedBackends;
  private final boolean balance;
  private final IncomingMigrations incoming;
  private final Map<Integer, CompletableFuture<Migration>> asked = new HashMap<>();

  public Migrations(
      SwitchAttachments attachments, Supplier<List<String>> forwardedBackends, boolean balance) {
    this.attachments = attachments;
    this.forwardedBackends = forwardedBackends;
    this.balance = balance;
    cluster = attachments.around().cluster();
    incoming = new IncomingMigrations(attachments);
  }

  /** Call this once, on the loop. */
  public void start() {
    cluster.receive(
        MigrationMessage.TOPIC,
        (sender, message) -> received(sender, MigrationMessage.decode(message)));
    if (balance) {
      new SwitchBalancer(attachments, this::move).start();
    }
  }

  @Override
  public List<EngineStatus> status() {
    List<EngineStatus> engines = new ArrayList<>();
    for (EngineRecord engineRecord : cluster.membership().engineRecords()) {
      SortedMap<DatapathId, Long> switches = new TreeMap<>();
      cluster
          .masterships()
          .all()
          .forEach(
              (datapath, mastership) -> {
                if (mastership.isOf(engineRecord.id())) {
                  switches.put(datapath, mastership.epoch());
                }
              });
      engines.add(
          new EngineStatus(
              engineRecord.id(),
              engineRecord.mesh().hostAndPort(),
              switches,
              engineRecord.draining()));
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
    MigrationMessage request =
        new MigrationMessage(
            MigrationMessage.Step.REQUEST,
            datapath,
            MigrationMessage.newTicket(),
            new Writer().text(engine).text(listeningPort.orElse("")).toBytes());
    cluster
        .inbox()
        .when(
            cluster.self().isPresent()
                ? cluster.masterships().read(datapath)
                : CompletableFuture.failedFuture(new IOException()),
            mastership -> askOwner(request, result),
            failure ->
                result.completeExceptionally(
                    new MigrationException("this engine is cut off from ZooKeeper")));
    return result;
  }

  private void askOwner(MigrationMessage request, CompletableFuture<Migration> result) {
    EngineId owner = cluster.ownerOf(request.datapath()).orElse(null);
    if (owner == null) {
      result.completeExceptionally(
          new MigrationException("no engine has switch " + request.datapath()));
      return;
    }
    asked.put(request.ticket(), result);
    request.send(cluster, owner);
    attachments
        .around()
        .loop()
        .schedule(PATIENCE, () -> refuse(request, "its owner, " + owner + ", does not answer"));
  }

  private void refuse(MigrationMessage request, String cause) {
    Optional.ofNullable(asked.remove(request.ticket()))
        .ifPresent(it -> it.completeExceptionally(new MigrationException(cause)));
  }

  private void received(EngineId sender, MigrationMessage migrationMessage) {
    Optional<SwitchAttachment> attachment = attachments.of(migrationMessage.datapath());
    Reader in = migrationMessage.reader();
    switch (migrationMessage.step()) {
      case REQUEST -> lead(sender, migrationMessage);
      case MOVED ->
          Optional.ofNullable(asked.remove(migrationMessage.ticket()))
              .ifPresent(
                  it ->
                      it.complete(
                          new Migration(
                              migrationMessage.datapath(),
                              in.text(),
                              in.text(),
                              in.u64(),
                              Duration.ofNanos(in.u64()))));
      case STAYED -> refuse(migrationMessage, in.text());
      case PREPARE -> incoming.open(sender, migrationMessage);
      case READY, REFUSED, LACKING, DONE ->
          attachment.map(it -> it.departure).ifPresent(it -> it.take(migrationMessage));
      case HANDOVER, ABORT -> {
        incoming.close(migrationMessage);
        attachment.map(it -> it.arrival).ifPresent(it -> it.take(migrationMessage));
      }
    }
  }

  private void lead(EngineId asker, MigrationMessage request) {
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
                        MigrationMessage.Step.MOVED,
                        new Writer()
                            .text(done.from())
                            .text(done.to())
                            .u64(done.epoch())
                            .u64(done.pause().toNanos()))
                    .send(cluster, asker),
            failure ->
                request
                    .answer(
                        MigrationMessage.Step.STAYED,
                        new Writer().text(String.valueOf(failure.getMessage())))
                    .send(cluster, asker));
  }

  private CompletableFuture<Migration> move(DatapathId datapath, EngineId target) {
    return move(datapath, target, Optional.empty());
  }

  private CompletableFuture<Migration> move(
      DatapathId datapath, EngineId target, Optional<String> port) {
    return new MigrationAttempts(attachments, datapath, target, port).start();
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
            told -> new EngineDrain(attachments, this::move, forwardedBackends).start(),
            cluster.inbox());
  }

  @Override
  public CompletableFuture<Void> resume() {
    return cluster.membership().setDraining(false);
  }
}
