package org.netengine.hive.service;

import java.security.SecureRandom;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.hive.HiveStatus;
import org.netengine.api.hive.Transaction;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.Network;
import org.netengine.api.topology.TopologyService;
import org.netengine.flow.openflow.Kind;
import org.netengine.hive.Hive;
import org.netengine.hive.Placement;
import org.netengine.hive.driver.Driver;
import org.netengine.hive.memory.LoneCluster;
import org.netengine.hive.messaging.HiveIncidents;
import org.netengine.hive.model.HandlerRegistry;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.MessageType;
import org.netengine.netip.Payloads;
import org.netengine.netip.Protocol;
import org.netengine.netip.client.BackendClient;
import org.netengine.netip.client.ModuleListener;
import org.netengine.netip.client.RemoteModule;

/** One hive, attached to its own engine as any backend is. */
final class HiveModule implements ModuleListener, Driver.Wire {
  private static final AtomicInteger STARTED = new AtomicInteger();

  private final Incidents incidents;
  private final HiveThread thread;
  private final BackendClient client;
  private final RemoteModule module;
  private final Hive hive;
  private Registration topologyWatch = () -> {};

  HiveModule(
      String name,
      HandlerRegistry program,
      Placement placement,
      Network network,
      CoreAddress core) {
    incidents = network.incidents();
    thread = new HiveThread(name);
    client =
        new BackendClient(
            core,
            "backend-hive-" + ProcessHandle.current().pid() + "-" + STARTED.incrementAndGet(),
            List.of(Protocol.openFlow(Transaction.OPENFLOW.wire())),
            (controller, message) -> {});
    client.keepToOneEngine();
    module = client.addModule(name, this);
    Cluster cluster = network.cluster().orElseGet(LoneCluster::new);
    hive =
        new Hive(
            name,
            program,
            placement,
            new Hive.Host(
                cluster,
                thread,
                incidents,
                new SplittableRandom(new SecureRandom().nextLong()),
                this));
  }

  void start(TopologyService topology) {
    thread.execute(hive::start);
    topologyWatch =
        topology.watch(current -> thread.execute(() -> hive.driver().topologyChanged(current)));
    client.start();
  }

  CompletableFuture<HiveStatus> status() {
    CompletableFuture<HiveStatus> status = new CompletableFuture<>();
    thread.offer(() -> hive.status(status::complete));
    return status;
  }

  @Override
  public void received(RemoteModule receiver, Message message) {
    if (message.type() != MessageType.OPENFLOW) {
      if (Payloads.isSwitchDown(message)) {
        thread.execute(() -> hive.driver().switchDown(message.datapath()));
      }
      fence(message.nxid());
      return;
    }
    Runnable task =
        () -> hive.driver().received(message.nxid(), message.datapath(), message.payload());
    if (Kind.of(message.payload()) == Kind.FEATURES_REPLY) {
      thread.execute(task);
    } else if (!thread.offer(task)) {
      incidents.report(
          HiveIncidents.OVERLOAD,
          () -> module.name() + ": its handlers are behind, so an event is dropped");
    }
  }

  @Override
  public void detached(RemoteModule receiver) {
    thread.execute(hive.driver()::allSwitchesDown);
  }

  @Override
  public void send(int nxid, DatapathId datapath, byte[] openFlow) {
    module.send(nxid, datapath, openFlow);
  }

  @Override
  public void fence(int nxid) {
    module.fence(nxid);
  }

  void stop() {
    thread.stop();
    try {
      hive.close();
      topologyWatch.close();
    } finally {
      client.close();
    }
  }
}
