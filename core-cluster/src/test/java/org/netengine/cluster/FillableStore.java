package org.netengine.cluster;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;

/** Real journals, whose flushes and commits fail while a test says that the disk is full. */
record FillableStore(StateStore store, AtomicBoolean full) implements StateStore {
  private static CompletableFuture<Void> noSpace() {
    return CompletableFuture.failedFuture(new IOException("No space left on device"));
  }

  @Override
  public Journal open(String name, BiConsumer<Long, byte[]> entries) throws IOException {
    Journal journal = store.open(name, entries);
    return new Journal() {
      @Override
      public void put(long key, byte[] value) {
        journal.put(key, value);
      }

      @Override
      public void remove(long key) {
        journal.remove(key);
      }

      @Override
      public CompletableFuture<Void> flush() {
        return full.get() ? noSpace() : journal.flush();
      }

      @Override
      public CompletableFuture<Void> commit(long key, byte[] value) {
        return full.get() ? noSpace() : journal.commit(key, value);
      }

      @Override
      public void close() {
        journal.close();
      }
    };
  }
}
