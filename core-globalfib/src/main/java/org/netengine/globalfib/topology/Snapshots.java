package org.netengine.globalfib.topology;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.netengine.api.Registration;
import org.netengine.api.network.EventLoop;
import org.netengine.api.topology.SwitchPort;
import org.netengine.api.topology.Topology;
import org.netengine.api.topology.TopologyService;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands out the latest topology. */
public final class Snapshots implements TopologyService, ProbedPorts {
  private static final Logger LOG = LoggerFactory.getLogger(Snapshots.class);

  private final EventLoop loop;
  private final List<Consumer<Topology>> listeners = new CopyOnWriteArrayList<>();
  private volatile Topology current = Topology.EMPTY;

  private ProbedPorts probed = ProbedPorts.ALL;

  public Snapshots(EventLoop loop) {
    this.loop = loop;
  }

  @Override
  public Topology current() {
    return current;
  }

  @Override
  public Registration watch(Consumer<Topology> listener) {
    listeners.add(listener);
    var unused =
        loop.submit(
            () -> {
              if (listeners.contains(listener)) {
                tell(listener);
              }
              return true;
            });
    return () -> listeners.remove(listener);
  }

  /** Call this on the loop. */
  void follow(ProbedPorts discovery) {
    probed = discovery;
  }

  @Override
  public boolean includesAllOf(DatapathId datapath) {
    return probed.includesAllOf(datapath);
  }

  @Override
  public boolean includes(SwitchPort port) {
    return probed.includes(port);
  }

  /** Call this on the loop. */
  void publish(Topology topology) {
    current = topology;
    listeners.forEach(this::tell);
  }

  private void tell(Consumer<Topology> listener) {
    try {
      listener.accept(current);
    } catch (RuntimeException e) {
      LOG.error("A topology listener failed", e);
    }
  }
}
