package org.netengine.hive.memory;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Board;
import org.netengine.api.cluster.Cluster;
import org.netengine.api.cluster.EngineId;
import org.netengine.api.cluster.Ledger;
import org.netengine.netip.DatapathId;

/**
 * A cluster of one, for one hive and its thread alone. It needs neither ZooKeeper nor Hazelcast.
 */
public final class LoneCluster implements Cluster {
  private static final EngineId SELF = new EngineId("local", 0);

  private static final MemoryStore.Reach AT_HAND =
      new MemoryStore.Reach() {
        @Override
        public <T> CompletableFuture<T> call(long bytes, Supplier<T> request) {
          return CompletableFuture.completedFuture(request.get());
        }

        @Override
        public void tell(Runnable news) {
          news.run();
        }
      };

  private final Map<String, Ledger> ledgers = new HashMap<>();
  private final Map<String, Board> boards = new HashMap<>();
  private final Map<String, BiConsumer<EngineId, byte[]>> receivers = new HashMap<>();

  @Override
  public Optional<EngineId> self() {
    return Optional.of(SELF);
  }

  @Override
  public List<EngineId> engines() {
    return List.of(SELF);
  }

  @Override
  public Optional<EngineId> ownerOf(DatapathId datapath) {
    return self();
  }

  @Override
  public Registration watch(Runnable changed) {
    return () -> {};
  }

  @Override
  public void send(EngineId engine, String topic, byte[] message) {
    Optional.ofNullable(receivers.get(topic)).ifPresent(receiver -> receiver.accept(SELF, message));
  }

  @Override
  public Registration receive(String topic, BiConsumer<EngineId, byte[]> listener) {
    receivers.put(topic, listener);
    return () -> receivers.remove(topic);
  }

  @Override
  public Ledger ledger(String name) {
    return ledgers.computeIfAbsent(name, unused -> new MemoryLedger(new MemoryStore<>(), AT_HAND));
  }

  @Override
  public Board board(String name) {
    return boards.computeIfAbsent(name, unused -> new MemoryBoard(new MemoryStore<>(), AT_HAND));
  }
}
