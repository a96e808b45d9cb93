package org.netengine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.network.ModuleInfo;
import org.netengine.api.network.Network;
import org.netengine.api.state.StateStore;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.service.CompositionService;
import org.netengine.caos.service.Loaders;
import org.netengine.cluster.membership.ClusterSecrets;
import org.netengine.cluster.membership.ClusterSettings;
import org.netengine.connectivity.ZeroMqNetwork;
import org.netengine.globalfib.monitor.Monitor;
import org.netengine.globalfib.paths.PathLoader;
import org.netengine.globalfib.paths.PathService;
import org.netengine.globalfib.paths.SharedRules;
import org.netengine.globalfib.topology.Snapshots;
import org.netengine.globalfib.topology.TopologyKeeper;
import org.netengine.netip.CoreAddress;
import org.netengine.netip.DatapathId;
import org.netengine.netip.access.Access;
import org.netengine.routing.XidRouter;
import org.netengine.shim.openflow.BuiltInShim;
import org.netengine.shim.openflow.SwitchAdmission;
import org.netengine.state.JournalFolder;
import org.netengine.testing.FreePort;

/** An engine with all its bundles, wired as Blueprint wires them. */
final class TestEngine implements AutoCloseable {
  final String name;
  final int offset;
  final Network network;
  final Cluster cluster;
  final ClusterControl control;
  final CompositionService composer;
  final Snapshots topology;
  final Monitor monitor;
  final SharedRules rules;
  final AtomicBoolean diskFull = new AtomicBoolean();
  private final ClusterSettings settings;
  private final ZeroMqNetwork attached;
  private final String host;
  private final Path folder;
  private final Deque<AutoCloseable> parts = new ArrayDeque<>();

  TestEngine(ClusterSettings settings, String host, Path folder) throws Exception {
    this.settings = settings;
    this.host = host;
    this.folder = folder;
    name = settings.name();
    offset = settings.portOffset();
    StateStore store = new FillableStore(new JournalFolder(folder.resolve(name)), diskFull);
    attached = keep(ZeroMqNetwork.stored(host, offset, Access.OPEN, store));
    attached.start();
    ClusterMember member = keep(new ClusterMember(settings));
    try {
      network = attached.within(settings.zooKeeper(), List.of(member));
    } catch (IOException e) {
      close();
      throw e;
    }
    cluster = network.cluster().orElseThrow();
    control = network.clusterControl().orElseThrow();
    XidRouter router = new XidRouter(network.loop());
    topology = new Snapshots(network.loop());
    keep(new TopologyKeeper(network, router, store, topology, 500));
    PathService paths = keep(new PathService(network, router, store, topology));
    rules = keep(new SharedRules(paths, network));
    Loaders loaders = new Loaders();
    parts.push(loaders::stop);
    loaders.add(new PathLoader(host, offset, Access.OPEN, paths));
    composer = new CompositionService(network, router, store, Limits.DEFAULT, loaders);
    composer.followTopology(topology);
    composer.start();
    parts.push(composer::stop);
    monitor = keep(new Monitor(network, router, composer.forwarding(), topology, store));

    member.dialWith(
        keep(
            new BuiltInShim(
                true, host, offset, network, SwitchAdmission.of("", "", "", 64), true)));
  }

  /**
   * Takes the ZooKeeper, name, cluster host, port offset, session timeout and folder, and says when
   * it serves a guard and a pipe. Each line of input names an engine that switch 1 is to move to.
   */
  public static void main(String[] words) throws Exception {
    ClusterSecrets trusting = new ClusterSecrets("", "", false, "", true);
    TestEngine engine =
        new TestEngine(
            new ClusterSettings(
                words[0],
                words[1],
                words[2],
                Integer.parseInt(words[3]),
                Integer.parseInt(words[4]),
                false,
                trusting),
            "0.0.0.0",
            Path.of(words[5]));
    if (engine.composer.status().active().isEmpty()) {
      engine.composer.load("test", TestCluster.specification(Probe.GUARD, "Pipe"));
    }
    System.out.println("serving");
    new BufferedReader(new InputStreamReader(System.in, UTF_8))
        .lines()
        .forEach(
            target ->
                engine
                    .control
                    .migrate(new DatapathId(1), target, Optional.empty())
                    .whenComplete(
                        (moved, failure) ->
                            System.out.println(
                                "migration ended: " + (failure == null ? moved : failure))));
  }

  /** The session is long, so that a busy machine ends none. */
  static TestEngine start(
      String zooKeeper, String name, boolean balance, ClusterSecrets secrets, Path folder)
      throws Exception {
    return new TestEngine(
        new ClusterSettings(
            zooKeeper, name, "127.0.0.1", FreePort.offset(), 20_000, balance, secrets),
        "127.0.0.1",
        folder);
  }

  /** This engine again, after it was closed. */
  TestEngine restarted() throws Exception {
    return new TestEngine(settings, host, folder);
  }

  private <T extends AutoCloseable> T keep(T part) {
    parts.push(part);
    return part;
  }

  CoreAddress address() {
    return CoreAddress.withOffset("127.0.0.1", offset);
  }

  InetSocketAddress switchPort() {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), 6653 + offset);
  }

  String asController() {
    return "tcp:127.0.0.1:" + switchPort().getPort();
  }

  /** The names of those that are connected. */
  Set<String> modules() {
    return network.loop().submit(network::modules).join().stream()
        .filter(ModuleInfo::connected)
        .map(ModuleInfo::name)
        .collect(Collectors.toSet());
  }

  boolean isConnectedTo(DatapathId datapath) {
    return attached.loop().submit(attached::switches).join().stream()
        .anyMatch(it -> it.id().equals(datapath));
  }

  boolean owns(DatapathId datapath) {
    return composer.switches().stream().anyMatch(it -> it.datapath().equals(datapath));
  }

  @Override
  public void close() throws Exception {
    while (!parts.isEmpty()) {
      parts.pop().close();
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
