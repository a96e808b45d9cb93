package org.netengine.api.state;

import java.util.concurrent.CompletableFuture;
import org.netengine.api.Registration;

/**
 * A map from numbers to bytes that is kept on disk. Changes get there in order, within a second.
 * Any thread may call it, and nothing but {@link #close} blocks.
 */
public interface Journal extends Registration {
  /** The value must have from 1 byte to 8 MiB. */
  void put(long key, byte[] value);

  void remove(long key);

  /** Completes when the changes so far are on disk, and fails if they cannot be written. */
  CompletableFuture<Void> flush();

  /**
   * Puts a value on disk now, after the changes so far, or never: unlike a change that {@link
   * #flush} fails to write, it is not tried again.
   */
  default CompletableFuture<Void> commit(long key, byte[] value) {
    put(key, value);
    return flush();
  }

  /** Like {@link #commit}, for a removal. */
  default CompletableFuture<Void> commitRemoval(long key) {
    remove(key);
    return flush();
  }

  /** Writes what is left, and frees the name. */
  @Override
  void close();
}
