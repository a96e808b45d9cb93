package org.netengine.state;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.netengine.api.state.Journal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Journal} whose changes gather in memory, and are written by a thread of its own. */
final class BufferedJournal implements Journal {
  private static final Logger LOG = LoggerFactory.getLogger(BufferedJournal.class);

  private static final Duration BETWEEN_WRITES = Duration.ofMillis(200);

  /** How much may wait for a disk that is full or stalled, in each of two batches. */
  private static final long MAX_PENDING = 128 << 20;

  private final JournalFile file;
  private final ScheduledExecutorService writer =
      Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "netengine-journal"));
  private final Object lock = new Object();
  private Frames pending = new Frames();
  private boolean abandoned;

  /** The batch that the writer is at, which stays until it is on disk. */
  private @Nullable Frames writing;

  /**
   * The size of a commit that failed. Nothing of it waits, so only a probe shows when there is
   * room.
   */
  private long refusedBytes;

  private volatile @Nullable String problem;

  private interface Write {
    void run() throws IOException;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
  BufferedJournal(JournalFile file) {
    this.file = file;
    long interval = BETWEEN_WRITES.toMillis();
    writer.scheduleWithFixedDelay(
        this::writeInBackground, interval, interval, TimeUnit.MILLISECONDS);
  }

  @Override
  public void put(long key, byte[] value) {
    checkSize(value);
    add(key, value);
  }

  private static void checkSize(byte[] value) {
    if (value.length == 0 || value.length > Format.MAX_VALUE) {
      throw new IllegalArgumentException(
          "a journal cannot hold a value of " + value.length + " bytes");
    }
  }

  @Override
  public void remove(long key) {
    add(key, new byte[0]);
  }

  private void add(long key, byte[] value) {
    synchronized (lock) {
      // Writing on after a gap would leave a state that never was.
      if (!abandoned && pending.size() > MAX_PENDING) {
        abandoned = true;
        LOG.error(
            "The disk does not keep up with {}. Changes from now on will not outlive this run",
            file.path());
      }
      if (!abandoned) {
        pending.add(key, ByteBuffer.wrap(value));
      }
    }
  }

  @Override
  public CompletableFuture<Void> flush() {
    return soon(this::write);
  }

  @Override
  public CompletableFuture<Void> commit(long key, byte[] value) {
    checkSize(value);
    return appendOnce(key, value);
  }

  @Override
  public CompletableFuture<Void> commitRemoval(long key) {
    return appendOnce(key, new byte[0]);
  }

  private CompletableFuture<Void> appendOnce(long key, byte[] value) {
    Frames record = new Frames();
    record.add(key, ByteBuffer.wrap(value));
    return soon(
        () -> {
          write();
          refusedBytes = record.size();
          file.append(record);
          refusedBytes = 0;
        });
  }

  private CompletableFuture<Void> soon(Write work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    try {
      writer.execute(
          () -> {
            try {
              work.run();
              if (refusedBytes == 0) {
                succeeded();
              }
              done.complete(null);
            } catch (IOException e) {
              done.completeExceptionally(new IOException(failed(e), e));
            }
          });
    } catch (RejectedExecutionException e) {
      done.completeExceptionally(new IOException(file.path() + " is closed", e));
    }
    return done;
  }

  private String failed(IOException cause) {
    String text = "cannot write " + file.path() + ": " + cause.getMessage();
    if (problem == null) {
      LOG.error("Cannot write {}: {}. Still trying", file.path(), cause.getMessage());
    }
    problem = text;
    return text;
  }

  private void succeeded() {
    if (problem != null) {
      LOG.info("{} can be written again", file.path());
    }
    problem = null;
  }

  /** Why it cannot be written, while that lasts. */
  Optional<String> problem() {
    return Optional.ofNullable(writer.isShutdown() ? null : problem);
  }

  private void write() throws IOException {
    if (writing != null) {
      file.append(writing);
    }
    boolean incomplete;
    synchronized (lock) {
      writing = pending;
      pending = new Frames();
      incomplete = abandoned;
    }
    if (writing.size() > 0) {
      file.append(writing);
    }
    writing = null;
    if (incomplete) {
      throw new IOException("changes were lost while the disk did not keep up");
    }
  }

  private void writeInBackground() {
    try {
      write();
      if (refusedBytes > 0) {
        file.probe(refusedBytes);
        refusedBytes = 0;
      }
      succeeded();
      file.compactIfDue();
    } catch (IOException e) {
      failed(e);
    }
  }

  @Override
  public synchronized void close() {
    if (!writer.isShutdown()) {
      Runnable last =
          () -> {
            writer.shutdown();
            writeInBackground();
            file.close();
          };
      CompletableFuture.runAsync(last, writer).join();
    }
  }
}
