package org.netengine.globalfib.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import java.time.Duration;
import org.awaitility.core.ConditionFactory;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.topology.Link;
import org.netengine.api.topology.Topology;
import org.netengine.caos.datapath.Limits;
import org.netengine.caos.service.CompositionService;
import org.netengine.caos.service.Loaders;
import org.netengine.connectivity.ZeroMqNetwork;
import org.netengine.globalfib.topology.Snapshots;
import org.netengine.globalfib.topology.TopologyKeeper;
import org.netengine.netip.CoreAddress;
import org.netengine.routing.XidRouter;
import org.netengine.state.JournalFolder;
import org.netengine.testing.FreePort;

/** The real core with its topology, wired as Blueprint does it, on a free port. */
public final class Lab implements AutoCloseable {
  public final int portOffset;
  public final ZeroMqNetwork network;
  public final XidRouter router;
  public final JournalFolder store;
  public final Loaders loaders = new Loaders();
  public final CompositionService composer;
  public final Snapshots snapshots;
  public final TopologyKeeper keeper;

  public Lab(Path folder, int probeInterval) throws Exception {
    this(folder, probeInterval, FreePort.find() - CoreAddress.DEFAULT_PORT);
  }

  public Lab(Path folder, int probeInterval, int portOffset) throws Exception {
    this.portOffset = portOffset;
    network = new ZeroMqNetwork("127.0.0.1", portOffset);
    network.start();
    router = new XidRouter(network.loop());
    store = new JournalFolder(folder);
    snapshots = new Snapshots(network.loop());
    keeper = new TopologyKeeper(network, router, store, snapshots, probeInterval);
    composer = new CompositionService(network, router, store, Limits.of(1000, 1000, 9999), loaders);
    composer.followTopology(snapshots);
    composer.start();
  }

  public static ConditionFactory eventually() {
    return await().atMost(Duration.ofSeconds(30)).pollInterval(Duration.ofMillis(5));
  }

  public CoreAddress address() {
    return CoreAddress.withOffset("127.0.0.1", portOffset);
  }

  /** Puts these {@code Module} elements in force, in one parallel call. */
  public void compose(String modules) throws SpecificationException {
    String xml =
        "<CompositionSpecification><Modules>" + modules + "</Modules></CompositionSpecification>";
    composer.load("test", xml.getBytes(UTF_8));
  }

  public Topology topology() {
    return snapshots.current();
  }

  /** Waits until just so many cables are up in both directions. */
  public void awaitCables(int count) {
    eventually().until(() -> topology().links().stream().filter(Link::up).count() == 2L * count);
  }

  @Override
  public void close() throws InterruptedException {
    loaders.stop();
    keeper.close();
    composer.stop();
    network.close();
  }
}
