package org.netengine.hive.memory;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.netengine.api.Registration;

/** Values under keys, with listeners. It is what stands behind a ledger or a board in memory. */
final class MemoryStore<V> {
  private final Map<String, V> values = new LinkedHashMap<>();
  private final List<BiConsumer<String, Optional<V>>> listeners = new ArrayList<>();

  /** How a user reaches a shelf. */
  interface Reach {
    /** Runs a request, which writes so many bytes, on the thread that owns the shelf. */
    <T> CompletableFuture<T> call(long bytes, Supplier<T> request);

    /** Brings the user news of a change, in order. */
    void tell(Runnable news);
  }

  Optional<V> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  Set<String> keys() {
    return values.keySet();
  }

  void set(String key, Optional<V> value) {
    value.ifPresentOrElse(present -> values.put(key, present), () -> values.remove(key));
    listeners.forEach(listener -> listener.accept(key, value));
  }

  Registration watch(Reach reach, BiConsumer<String, Optional<V>> listener) {
    BiConsumer<String, Optional<V>> distant =
        (key, value) -> reach.tell(() -> listener.accept(key, value));
    values.forEach((key, value) -> distant.accept(key, Optional.of(value)));
    listeners.add(distant);
    return () -> listeners.remove(distant);
  }
}
