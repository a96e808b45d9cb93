package org.netengine.cluster;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.network.Backend;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Incidents;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.ModuleLink;
import org.netengine.api.network.Network;
import org.netengine.api.network.NetworkListener;
import org.netengine.api.network.SwitchDialer;
import org.netengine.api.network.SwitchLink;
import org.netengine.api.network.SwitchObserver;
import org.netengine.cluster.backends.BackendExchange;
import org.netengine.cluster.backends.ClusterBackends;
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.cluster.switches.Migrations;
import org.netengine.cluster.switches.OwnedSwitchListeners;
import org.netengine.cluster.switches.RestoredTables;
import org.netengine.cluster.switches.SwitchAttachments;
import org.netengine.cluster.switches.SwitchServices;
import org.netengine.cluster.switches.TableLogs;
import org.netengine.netip.DatapathId;
import org.netengine.netip.Message;
import org.netengine.netip.client.ShimLink;
import org.netengine.netip.client.ShimListener;

/**
 * The network as the other bundles see it in a cluster: this engine's own switches, and every
 * engine's modules.
 */
final class ClusterNetwork implements Network {
  private static final int TO_READ_SECONDS = 60;

  private final Network attached;
  private final JoinedCluster cluster;
  private final OwnedSwitchListeners ownedListeners;
  private final ClusterBackends clusterBackends;
  private final BackendExchange exchange;
  private final TableLogs logs;
  private final SwitchAttachments attachments;
  private final RestoredTables restored;
  private final Migrations migrations;

  ClusterNetwork(Network attached, JoinedCluster cluster, SwitchDialer dialer, boolean balance) {
    this.attached = attached;
    this.cluster = cluster;
    ownedListeners = new OwnedSwitchListeners();
    clusterBackends = new ClusterBackends(cluster, ownedListeners::listener);
    logs = new TableLogs(cluster, ownedListeners, attached);
    SwitchServices around =
        new SwitchServices(
            cluster,
            attached.loop(),
            attached.incidents(),
            ownedListeners,
            clusterBackends,
            logs,
            dialer);
    attachments = new SwitchAttachments(around);
    restored = new RestoredTables(around);
    exchange = new BackendExchange(cluster, clusterBackends, attachments);
    migrations = new Migrations(attachments, exchange::forwardedBackends, balance);
  }

  @Override
  public Registration serve(NetworkListener listener) {
    Map<String, byte[]> stored = logs.read().orTimeout(TO_READ_SECONDS, TimeUnit.SECONDS).join();
    onLoop(
        () -> {
          if (ownedListeners.admit(listener)) {
            attachments.start();
            exchange.start();
            migrations.start();
          }
          logs.start(stored);
          clusterBackends.introduceAll();
        });
    restored.shareOrDiscard().orTimeout(TO_READ_SECONDS, TimeUnit.SECONDS).join();
    Registration serving = attached.serve(new Intake());
    cluster.membership().setDraining(false).join();
    return () -> {
      serving.close();
      onLoop(
          () -> {
            attachments.dropAll();
            exchange.dropAttached();
            ownedListeners.dismiss();
          });
    };
  }

  private void onLoop(Runnable task) {
    loop().submit(Executors.callable(task, true)).exceptionally(stopped -> false).join();
  }

  @Override
  public EventLoop loop() {
    return attached.loop();
  }

  @Override
  public List<ModuleInfo> modules() {
    List<ModuleInfo> remote = clusterBackends.describeRemote();
    Set<String> names = remote.stream().map(ModuleInfo::name).collect(Collectors.toSet());
    return Stream.concat(
            attached.modules().stream().filter(it -> !names.contains(it.name())), remote.stream())
        .toList();
  }

  @Override
  public List<SwitchLink> switches() {
    return ownedListeners.switches();
  }

  @Override
  public List<String> removeStaleModules(Duration silence) {
    return attached.removeStaleModules(silence);
  }

  @Override
  public void reserveForBuiltIns(Set<String> names, Set<String> handedOver) {
    attached.reserveForBuiltIns(names, handedOver);
  }

  @Override
  public ShimLink localShim(String suffix, ShimListener listener) {
    return attached.localShim(suffix, listener);
  }

  @Override
  public Incidents incidents() {
    return attached.incidents();
  }

  @Override
  public Registration observe(SwitchObserver observer) {
    return ownedListeners.observe(observer);
  }

  @Override
  public Optional<Cluster> cluster() {
    return Optional.of(cluster);
  }

  @Override
  public Optional<ClusterControl> clusterControl() {
    return Optional.of(migrations);
  }

  /** Sorts what comes from the peers that are attached here. */
  private final class Intake implements NetworkListener {
    @Override
    public void switchConnected(SwitchLink link) {
      attachments.connected(link);
    }

    @Override
    public void switchDisconnected(SwitchLink link) {
      attachments.disconnected(link.id());
    }

    @Override
    public void fromSwitch(SwitchLink link, byte[] openFlow) {
      attachments.fromSwitch(link.id(), openFlow);
    }

    @Override
    public void moduleConnected(ModuleLink module) {
      exchange.modulesChanged(module.backend());
    }

    @Override
    public void moduleDisconnected(ModuleLink module) {
      exchange.modulesChanged(module.backend());
    }

    @Override
    public void greetedAgain(Backend backend) {
      exchange.greetedAgain(backend);
    }

    @Override
    public void backendDisconnected(Backend backend) {
      exchange.disconnected(backend);
    }

    @Override
    public void fromModule(ModuleLink sender, Message message) {
      exchange.fromBackend(sender.backend(), message.under(sender.id()));
    }

    @Override
    public void noticeFrom(Backend backend, Message message) {
      exchange.fromBackend(backend, message);
    }

    @Override
    public boolean mayRelay(ModuleLink sender, DatapathId datapath) {
      return exchange
          .asGuest(sender)
          .filter(it -> ownedListeners.listener().mayRelay(it, datapath))
          .isPresent();
    }
  }
}
