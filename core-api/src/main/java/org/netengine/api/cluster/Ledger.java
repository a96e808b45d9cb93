package org.netengine.api.cluster;

import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.netengine.api.Registration;

/**
 * Values under keys of any text, whose changes all engines see in one order for each key. Futures
 * complete on a thread of ZooKeeper's, which must not be blocked. One that fails leaves it open
 * whether the change was made.
 */
public interface Ledger {
  /** The version of a key that has no value. */
  int ABSENT = -1;

  int MAX_BYTES = 1_000_000;

  /** A value, and the number of times that it was replaced since its key had none. */
  record Entry(byte[] value, int version) {}

  /** The value as it is now, even if this engine has yet to hear of the latest change. */
  CompletableFuture<Optional<Entry>> read(String key);

  /** Sets a value if the key is at this version, and says whether it was. */
  CompletableFuture<Boolean> replace(String key, int version, byte[] value);

  /** Removes a value if the key is at this version, and says whether it was. */
  CompletableFuture<Boolean> remove(String key, int version);

  /**
   * Tells a listener, on the event loop, of every value and then of changes, this engine's own too.
   * Of changes that follow each other closely, it may hear only the last.
   */
  Registration watch(BiConsumer<String, Optional<Entry>> listener);
}
