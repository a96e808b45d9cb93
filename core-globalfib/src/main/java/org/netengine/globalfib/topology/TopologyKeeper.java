package org.netengine.globalfib.topology;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Suppliers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.cluster.SharedValue;
import org.netengine.api.network.EventLoop;
import org.netengine.api.network.Network;
import org.netengine.api.routing.RequestRouter;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;
import org.netengine.api.topology.Topology;
import org.netengine.api.topology.TopologyFile;
import org.netengine.flow.openflow.Writer;
import org.netengine.globalfib.topology.file.TopologyDeclaration;
import org.netengine.globalfib.topology.file.TopologyReader;

/** Runs discovery, and keeps the topology file across restarts. */
public final class TopologyKeeper implements TopologyFile, Registration {
  private static final long KEY = 0;
  private static final byte FORMAT = 1;
  private static final int LEAST_INTERVAL = 200;
  private static final int GREATEST_INTERVAL = 3_600_000;

  /** It is slow to make, and the start need not wait for that. */
  private final Supplier<TopologyReader> reader = Suppliers.memoize(TopologyReader::new);

  private final EventLoop loop;
  private final Journal journal;
  private final Discovery discovery;
  private final Registration observing;
  private final SharedValue shared;
  private final Registration following;
  private TopologyDeclaration declaration = TopologyDeclaration.NONE;

  /**
   * Starts discovery.
   *
   * @param interval the milliseconds between two probes of a port, or 0 for none
   */
  public TopologyKeeper(
      Network network, RequestRouter router, StateStore store, Snapshots snapshots, int interval)
      throws IOException {
    if (interval != 0 && (interval < LEAST_INTERVAL || interval > GREATEST_INTERVAL)) {
      throw new IllegalArgumentException(
          "discoveryInterval is %d, but must be 0 or from %d to %d milliseconds"
              .formatted(interval, LEAST_INTERVAL, GREATEST_INTERVAL));
    }
    loop = network.loop();
    List<byte[]> stored = new ArrayList<>();
    journal = store.open("topology", (key, value) -> stored.add(value));
    try {
      declaration = stored.isEmpty() ? TopologyDeclaration.NONE : decode(stored.get(0));
    } catch (IOException e) {
      journal.close();
      throw e;
    }
    discovery =
        loop.submit(() -> new Discovery(network, router, snapshots, Duration.ofMillis(interval)))
            .join();
    publish(declaration.topology());
    observing = loop.submit(() -> network.observe(discovery)).join();
    shared = new SharedValue(network.cluster(), "topology", "the topology file");
    following = shared.join(stored.stream().findAny(), this::takeShared);
  }

  private void takeShared(byte[] record) {
    try {
      // The cluster holds the file, so it takes effect on a full disk too.
      keep(decode(record), () -> journal.put(KEY, record));
    } catch (IOException e) {
      throw new UncheckedIOException("the cluster's topology file is refused here", e);
    }
  }

  private TopologyDeclaration decode(byte[] record) throws IOException {
    if (record[0] != FORMAT) {
      throw new IOException("the journal 'topology' is of the later format " + record[0]);
    }
    try {
      return reader
          .get()
          .read("the journal 'topology'", Arrays.copyOfRange(record, 1, record.length));
    } catch (SpecificationException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private void publish(Topology declared) {
    loop.submit(Executors.callable(() -> discovery.declare(declared))).join();
  }

  @Override
  public Topology load(String source, byte[] xml) throws SpecificationException {
    TopologyDeclaration valid = reader.get().read(source, xml);
    byte[] record = new Writer().u8(FORMAT).bytes(valid.xml().getBytes(UTF_8)).toBytes();
    return shared.publish(record, () -> keep(valid, () -> journal.commit(KEY, record).join()));
  }

  private synchronized Topology keep(TopologyDeclaration valid, Runnable store) {
    store.run();
    declaration = valid;
    publish(valid.topology());
    return valid.topology();
  }

  @Override
  public synchronized String xml() {
    return declaration.xml();
  }

  @Override
  public void close() {
    following.close();
    // A loop that has stopped refuses the task, and has stopped discovery too.
    loop.submit(
            () -> {
              observing.close();
              discovery.close();
              return true;
            })
        .exceptionally(refusal -> false)
        .join();
    journal.close();
  }
}
