package org.netengine.api.cluster;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.netengine.api.Registration;

/**
 * Values under keys of any text. A change is complete once its backup has it. Changes that are
 * under way together may be made in any order, and wait while an engine is failing. Futures
 * complete on a thread of Hazelcast's, which must not be blocked.
 */
public interface Board {
  /** The values of those keys that have one. */
  CompletableFuture<Map<String, byte[]>> read(Set<String> keys);

  CompletableFuture<Map<String, byte[]>> readAll();

  /** Sets each value. Together they are not atomic. */
  CompletableFuture<Void> write(Map<String, byte[]> values);

  /**
   * Sets a value, in one step, if the key has the expected one. Either may be null for none.
   *
   * @return whether it had
   */
  CompletableFuture<Boolean> replace(
      String key, byte @Nullable [] expected, byte @Nullable [] value);

  CompletableFuture<Void> remove(Set<String> keys);

  /**
   * Tells a listener, on the event loop, of every value and then of changes, this engine's own too.
   * After an engine has failed or joined, it hears of every value again.
   */
  Registration watch(BiConsumer<String, Optional<byte[]>> listener);
}
