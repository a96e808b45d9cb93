package org.netengine.hive.memory;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Board;

record MemoryBoard(MemoryStore<byte[]> shelf, MemoryStore.Reach reach) implements Board {
  @Override
  public CompletableFuture<Map<String, byte[]>> read(Set<String> keys) {
    return reach.call(0, () -> valuesOf(keys));
  }

  @Override
  public CompletableFuture<Map<String, byte[]>> readAll() {
    return reach.call(0, () -> valuesOf(shelf.keys()));
  }

  private Map<String, byte[]> valuesOf(Set<String> keys) {
    Map<String, byte[]> values = new HashMap<>();
    keys.forEach(key -> shelf.get(key).ifPresent(value -> values.put(key, value)));
    return values;
  }

  @Override
  public CompletableFuture<Void> write(Map<String, byte[]> values) {
    long bytes = values.values().stream().mapToLong(value -> value.length).sum();
    return change(bytes, () -> values.forEach((key, value) -> shelf.set(key, Optional.of(value))));
  }

  @Override
  public CompletableFuture<Void> remove(Set<String> keys) {
    return change(0, () -> keys.forEach(key -> shelf.set(key, Optional.empty())));
  }

  private CompletableFuture<Void> change(long bytes, Runnable change) {
    return reach
        .call(
            bytes,
            () -> {
              change.run();
              return true;
            })
        .thenRun(() -> {});
  }

  @Override
  public CompletableFuture<Boolean> replace(
      String key, byte @Nullable [] expected, byte @Nullable [] value) {
    return reach.call(
        (expected == null ? 0L : expected.length) + (value == null ? 0 : value.length),
        () -> {
          boolean had = Arrays.equals(shelf.get(key).orElse(null), expected);
          if (had) {
            shelf.set(key, Optional.ofNullable(value));
          }
          return had;
        });
  }

  @Override
  public Registration watch(BiConsumer<String, Optional<byte[]>> listener) {
    return shelf.watch(reach, listener);
  }
}
