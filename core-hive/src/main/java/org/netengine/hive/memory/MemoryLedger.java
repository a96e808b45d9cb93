package org.netengine.hive.memory;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Ledger;

record MemoryLedger(MemoryStore<Ledger.Entry> shelf, MemoryStore.Reach reach) implements Ledger {
  @Override
  public CompletableFuture<Optional<Entry>> read(String key) {
    return reach.call(0, () -> shelf.get(key));
  }

  @Override
  public CompletableFuture<Boolean> replace(String key, int version, byte[] value) {
    return reach.call(
        value.length, () -> set(key, version, Optional.of(new Entry(value, version + 1))));
  }

  @Override
  public CompletableFuture<Boolean> remove(String key, int version) {
    return reach.call(0, () -> set(key, version, Optional.empty()));
  }

  private boolean set(String key, int version, Optional<Entry> entry) {
    boolean expected = shelf.get(key).map(Entry::version).orElse(ABSENT) == version;
    if (expected) {
      shelf.set(key, entry);
    }
    return expected;
  }

  @Override
  public Registration watch(BiConsumer<String, Optional<Entry>> listener) {
    return shelf.watch(reach, listener);
  }
}
