package org.netengine.api.cluster;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.netengine.api.Registration;

/**
 * One value that every engine of a cluster holds, such as the specification. It is kept compressed.
 * On a lone engine it holds nothing, and changes are merely applied. Its methods wait for
 * ZooKeeper.
 */
public final class SharedValue {
  private static final int FORMAT = 1;
  private static final int PATIENCE_SECONDS = 15;

  /** Changes the value where it is held. */
  public interface Amendment<T, E extends Exception> {
    T apply() throws E;
  }

  /** A write that was refused to the caller, and that ZooKeeper may have taken all the same. */
  private record Refused(byte[] packed, Ledger.Entry base, boolean holdsBase) {
    boolean isIn(Ledger.Entry entry) {
      return isWrite(entry, base.version(), packed);
    }

    /** Whether an entry is its withdrawal, and so brings this engine nothing new. */
    boolean isUndoneBy(Ledger.Entry entry) {
      return holdsBase && isWrite(entry, base.version() + 1, base.value());
    }
  }

  private final Optional<Ledger> ledger;
  private final String key;
  private final String description;

  /** The version that this engine has. Changes are applied under this object's lock. */
  private int held = Ledger.ABSENT;

  private Optional<Refused> refused = Optional.empty();
  private volatile boolean following;

  /** The description is for messages, as in {@code the specification}. */
  public SharedValue(Optional<Cluster> cluster, String key, String description) {
    ledger = cluster.map(it -> it.ledger("settings"));
    this.key = key;
    this.description = description;
  }

  /** The cluster's value, which this engine is taken to hold from now on. */
  public synchronized Optional<byte[]> adopt() {
    Optional<Ledger.Entry> entry = latest();
    held = entry.map(Ledger.Entry::version).orElse(Ledger.ABSENT);
    return entry.map(this::unpack);
  }

  /**
   * Applies the cluster's value or, if it has none, gives it this engine's. Then it {@link #follow
   * follows}.
   */
  public synchronized Registration join(Optional<byte[]> own, Consumer<byte[]> apply) {
    if (own.isPresent() && store(Optional.empty(), own::get)) {
      return follow(apply);
    }
    adopt().ifPresent(apply);
    return follow(apply);
  }

  /**
   * Gives the cluster a value, and then applies it here.
   *
   * @throws IllegalStateException with nothing applied, if ZooKeeper does not confirm it. The
   *     cluster then goes back to the value before, as it does if {@code apply} throws
   */
  public synchronized <T> T publish(byte[] value, Supplier<T> apply) {
    int before = held;
    Optional<Ledger.Entry> base = latest();
    while (!store(base, () -> value)) {
      base = latest();
    }
    try {
      return apply.get();
    } catch (RuntimeException e) {
      refused = base.map(entry -> new Refused(pack(value), entry, entry.version() == before));
      refused.ifPresent(this::withdraw);
      throw e;
    }
  }

  /** Answers a question about the latest value. */
  public synchronized <T> T read(Consumer<byte[]> apply, Supplier<T> question) {
    latest().ifPresent(entry -> take(entry, apply));
    return question.get();
  }

  /**
   * Changes the latest value here, and gives the cluster the result. If another engine was quicker,
   * it begins again from that one's value.
   */
  public synchronized <T, E extends Exception> T amend(
      Consumer<byte[]> apply, Amendment<T, E> change, Supplier<byte[]> result) throws E {
    while (true) {
      Optional<Ledger.Entry> base = latest();
      base.ifPresent(entry -> take(entry, apply));
      Optional<byte[]> before = ledger.map(unused -> result.get());
      T outcome = change.apply();
      try {
        if (store(base, result)) {
          return outcome;
        }
      } catch (IllegalStateException e) {
        before.ifPresent(apply);
        throw e;
      }
    }
  }

  private Optional<Ledger.Entry> latest() {
    return ledger.flatMap(it -> await(it.read(key)));
  }

  private boolean store(Optional<Ledger.Entry> base, Supplier<byte[]> value) {
    int version = base.map(Ledger.Entry::version).orElse(Ledger.ABSENT);
    boolean stored = true;
    if (ledger.isPresent()) {
      byte[] packed = pack(value.get());
      try {
        stored = await(ledger.get().replace(key, version, packed));
      } catch (IllegalStateException e) {
        stored = findOut(base, packed, e);
      }
    }
    refused = stored ? Optional.empty() : refused;
    held = stored ? version + 1 : held;
    return stored;
  }

  /** The answer to a write was lost, so the value itself must tell whether it was made. */
  private boolean findOut(
      Optional<Ledger.Entry> base, byte[] packed, IllegalStateException failure) {
    int version = base.map(Ledger.Entry::version).orElse(Ledger.ABSENT);
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (true) {
      Optional<Ledger.Entry> now;
      try {
        now = latest();
      } catch (IllegalStateException e) {
        if (System.nanoTime() - deadline > 0) {
          refused = base.map(entry -> new Refused(packed, entry, entry.version() == held));
          throw new IllegalStateException(
              failure.getMessage() + ". If it has stored the change, this engine will withdraw it",
              failure);
        }
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
        continue;
      }
      if (now.map(Ledger.Entry::version).orElse(Ledger.ABSENT) == version) {
        throw failure;
      }
      return now.filter(entry -> isWrite(entry, version, packed)).isPresent();
    }
  }

  private static boolean isWrite(Ledger.Entry entry, int baseVersion, byte[] packed) {
    return entry.version() == baseVersion + 1 && Arrays.equals(entry.value(), packed);
  }

  /**
   * Puts back the value before. It keeps trying, since the other engines follow the refused one.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure leads to another attempt.
  private void withdraw(Refused write) {
    ledger
        .orElseThrow()
        .replace(key, write.base.version() + 1, write.base.value())
        .whenComplete(
            (done, failure) -> {
              if (failure != null && following) {
                CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS)
                    .execute(() -> withdraw(write));
              }
            });
  }

  /** Gives a listener, on a thread of its own, each value that another engine publishes. */
  public Registration follow(Consumer<byte[]> listener) {
    if (ledger.isEmpty()) {
      return () -> {};
    }
    ExecutorService thread =
        Executors.newSingleThreadExecutor(task -> new Thread(task, "netengine-" + key));
    Registration watching =
        ledger
            .get()
            .watch(
                (changed, entry) -> {
                  if (changed.equals(key) && !thread.isShutdown()) {
                    thread.execute(
                        () -> entry.ifPresentOrElse(it -> take(it, listener), this::lost));
                  }
                });
    following = true;
    return () -> {
      following = false;
      watching.close();
      thread.shutdown();
    };
  }

  /** ZooKeeper has lost the value, and the versions of the next start again. */
  private synchronized void lost() {
    held = Ledger.ABSENT;
    refused = Optional.empty();
  }

  private synchronized void take(Ledger.Entry entry, Consumer<byte[]> listener) {
    if (refused.filter(it -> it.isIn(entry)).isPresent()) {
      withdraw(refused.get());
    } else if (refused.filter(it -> it.isUndoneBy(entry)).isPresent()) {
      held = Math.max(held, entry.version());
    } else if (entry.version() > held) {
      held = entry.version();
      listener.accept(unpack(entry));
    }
  }

  private byte[] pack(byte[] value) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    packed.write(FORMAT);
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (packed.size() > Ledger.MAX_BYTES) {
      throw new IllegalStateException(
          "%s takes %d bytes when compressed, and a cluster holds at most %d"
              .formatted(description, packed.size(), Ledger.MAX_BYTES));
    }
    return packed.toByteArray();
  }

  private byte[] unpack(Ledger.Entry entry) {
    InputStream packed = new ByteArrayInputStream(entry.value());
    try {
      if (packed.read() != FORMAT) {
        throw new IOException("it was written by a later release");
      }
      return new GZIPInputStream(packed).readAllBytes();
    } catch (IOException e) {
      throw new IllegalStateException(
          description + " in ZooKeeper cannot be read: " + e.getMessage(), e);
    }
  }

  private <T> T await(CompletableFuture<T> answer) {
    try {
      return answer.orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS).join();
    } catch (CompletionException e) {
      throw new IllegalStateException(
          "ZooKeeper does not answer about " + description + ": " + e.getCause(), e);
    }
  }
}
