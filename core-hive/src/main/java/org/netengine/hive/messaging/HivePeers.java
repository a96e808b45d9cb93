package org.netengine.hive.messaging;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.network.Incidents;
import org.netengine.hive.model.CborCodec;
import org.netengine.netip.DatapathId;

/** The hives of one application on all engines, as this one knows them. */
public final class HivePeers {
  /** Of notes and backups. */
  public static final byte FORMAT = 1;

  private static final int HEADER = 2;

  private final Cluster cluster;
  private final String topic;
  private final HiveScheduler scheduler;
  private final Incidents incidents;
  private BiConsumer<EngineId, HiveMessage> receiver = (from, note) -> {};
  private EngineId self = new EngineId("", -1);
  private boolean joined;
  private List<EngineId> engines = List.of();

  public HivePeers(Cluster cluster, String topic, HiveScheduler scheduler, Incidents incidents) {
    this.cluster = cluster;
    this.topic = topic;
    this.scheduler = scheduler;
    this.incidents = incidents;
  }

  public Registration listen(BiConsumer<EngineId, HiveMessage> listener) {
    receiver = listener;
    return cluster.receive(
        topic,
        (from, bytes) -> {
          if (!scheduler.offer(() -> receive(from, bytes))) {
            incidents.report(
                HiveIncidents.OVERLOAD,
                () -> topic + " is behind, so " + from + " must repeat itself");
          }
        });
  }

  private void receive(EngineId from, byte[] bytes) {
    if (!joined || !isMember(from)) {
      return;
    }
    HiveMessage note;
    try {
      if (bytes.length < HEADER
          || bytes[0] != FORMAT
          || (bytes[1] & 0xFF) >= HiveMessage.KINDS.size()) {
        throw new IllegalArgumentException("it is not of format " + FORMAT);
      }
      note =
          CborCodec.decode(
              Arrays.copyOfRange(bytes, HEADER, bytes.length), HiveMessage.KINDS.get(bytes[1]));
    } catch (IllegalArgumentException e) {
      incidents.report(
          HiveIncidents.BAD_NOTE,
          () -> topic + " ignores a note from " + from + ": " + e.getMessage());
      return;
    }
    receiver.accept(from, note);
  }

  public void send(EngineId to, HiveMessage note) {
    if (!joined) {
      return;
    }
    if (to.equals(self)) {
      scheduler.execute(() -> receiver.accept(to, note));
      return;
    }
    byte[] body = CborCodec.encode(note);
    byte kind = (byte) HiveMessage.KINDS.indexOf(note.getClass());
    cluster.send(
        to,
        topic,
        ByteBuffer.allocate(HEADER + body.length).put(FORMAT).put(kind).put(body).array());
  }

  /** Catches up with the cluster, and says whether the engines have changed. */
  public boolean refresh() {
    Optional<EngineId> current = cluster.self();
    List<EngineId> members = current.isPresent() ? cluster.engines() : List.of();
    boolean changed =
        !members.equals(engines) || !current.equals(joined ? Optional.of(self) : Optional.empty());
    self = current.orElse(self);
    joined = current.isPresent();
    engines = members;
    return changed;
  }

  /** Whether this engine may act. */
  public boolean isJoined() {
    return joined;
  }

  /** This engine, or what it was before it was cut off. */
  public EngineId self() {
    return self;
  }

  public boolean isSelf(EngineId engine) {
    return joined && self.equals(engine);
  }

  public List<EngineId> engines() {
    return engines;
  }

  public boolean isMember(EngineId engine) {
    return engines.contains(engine);
  }

  /** Whether this engine is the one that does what only one must. */
  public boolean leads() {
    return !engines.isEmpty() && isSelf(engines.get(0));
  }

  public Optional<EngineId> ownerOf(DatapathId datapath) {
    return cluster.ownerOf(datapath).filter(this::isMember);
  }
}
