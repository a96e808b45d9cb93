package org.netengine.globalfib.topology;

import com.google.common.collect.Maps;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Board;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.EventLoop;
import org.netengine.api.topology.Host;
import org.netengine.api.topology.SwitchPort;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.netip.DatapathId;

/** {@link Neighbours} who keep their findings on a board, one entry for each switch. */
final class ClusterNeighbours implements Neighbours {
  private static final String PROBES = "probes";
  private static final int ARRIVED = 0;
  private static final int WANTED = 1;
  private static final Duration BEFORE_TRYING_AGAIN = Duration.ofSeconds(1);

  private final Cluster cluster;
  private final EventLoop loop;
  private final Board board;
  private final Listener listener;
  private final Map<DatapathId, SwitchFindings> known = new HashMap<>();
  private final Map<DatapathId, SwitchFindings> stored = new HashMap<>();
  private final List<Registration> watching;
  private Map<DatapathId, SwitchFindings> local = Map.of();
  private boolean writing;

  ClusterNeighbours(Cluster cluster, EventLoop loop, Listener listener) {
    this.cluster = cluster;
    this.loop = loop;
    this.listener = listener;
    board = cluster.board("topology");
    watching =
        List.of(
            board.watch((key, value) -> take(DatapathId.parse(key), value)),
            cluster.watch(listener::changed),
            cluster.receive(PROBES, (sender, message) -> received(sender, Reader.of(message))));
  }

  private void take(DatapathId id, Optional<byte[]> value) {
    SwitchFindings findings = value.map(it -> SwitchFindings.decode(id, it)).orElse(null);
    stored.compute(id, (unused, former) -> findings);
    if (local.containsKey(id)) {
      write();
    } else if (findings != null) {
      Set<Host> before = Set.copyOf(lastKnown(id).map(SwitchFindings::hosts).orElse(List.of()));
      known.put(id, findings);
      findings.hosts().stream()
          .filter(it -> !before.contains(it))
          .forEach(it -> listener.hostAppeared(it.mac()));
      listener.changed();
    }
  }

  @Override
  public Map<DatapathId, SwitchFindings> switches() {
    return Maps.filterKeys(
        known,
        id -> cluster.ownerOf(id).isPresent() && (isOwnedElsewhere(id) || !local.containsKey(id)));
  }

  @Override
  public Optional<SwitchFindings> lastKnown(DatapathId id) {
    return Optional.ofNullable(known.get(id));
  }

  @Override
  public boolean isOwnedElsewhere(DatapathId id) {
    return cluster
        .ownerOf(id)
        .filter(owner -> !cluster.self().equals(Optional.of(owner)))
        .isPresent();
  }

  @Override
  public void share(Supplier<Map<DatapathId, SwitchFindings>> found) {
    local = found.get();
    known.putAll(local);
    write();
  }

  /** This also mends what a former owner has written late. */
  @SuppressWarnings("FutureReturnValueIgnored") // A write that fails is tried again.
  private void write() {
    Map<DatapathId, SwitchFindings> due =
        writing
            ? Map.of()
            : Map.copyOf(
                Maps.filterEntries(local, it -> !it.getValue().equals(stored.get(it.getKey()))));
    if (due.isEmpty()) {
      return;
    }
    writing = true;
    Map<String, byte[]> values = new HashMap<>();
    due.forEach((id, findings) -> values.put(id.toString(), findings.encode()));
    board
        .write(values)
        .whenComplete(
            (done, failure) -> loop.submit(() -> written(failure == null ? due : Map.of())));
  }

  private Registration written(Map<DatapathId, SwitchFindings> done) {
    stored.putAll(done);
    return loop.schedule(
        done.isEmpty() ? BEFORE_TRYING_AGAIN : Duration.ZERO,
        () -> {
          writing = false;
          write();
        });
  }

  @Override
  public void passProbe(DatapathId origin, long token, SwitchPort at) {
    cluster
        .ownerOf(origin)
        .ifPresent(owner -> cluster.send(owner, PROBES, message(ARRIVED, at).u64(token).toBytes()));
  }

  private static Writer message(int kind, SwitchPort port) {
    return new Writer().u8(kind).u64(port.datapath().value()).u32(port.port());
  }

  private void received(EngineId sender, Reader in) {
    int kind = in.u8();
    SwitchPort port = new SwitchPort(new DatapathId(in.u64()), in.u32());
    if (kind == WANTED) {
      listener.probeWanted(port);
    } else if (listener.probeArrived(in.u64(), port)) {
      cluster.send(sender, PROBES, message(WANTED, port).toBytes());
    }
  }

  @Override
  public void close() {
    watching.forEach(Registration::close);
  }
}
