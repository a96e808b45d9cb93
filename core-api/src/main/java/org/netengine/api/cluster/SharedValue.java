package org.netengine.api.cluster;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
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

  private final Optional<Ledger> ledger;
  private final String key;
  private final String description;

  /** The version that this engine has. Changes are applied under this object's lock. */
  private int held = Ledger.ABSENT;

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
    if (own.isPresent() && store(Ledger.ABSENT, own::get)) {
      return follow(apply);
    }
    adopt().ifPresent(apply);
    return follow(apply);
  }

  /**
   * Gives the cluster a value, and then applies it here.
   *
   * @throws IllegalStateException with nothing applied, if ZooKeeper does not confirm it
   */
  public synchronized <T> T publish(byte[] value, Supplier<T> apply) {
    boolean stored = false;
    while (!stored) {
      stored = store(latest().map(Ledger.Entry::version).orElse(Ledger.ABSENT), () -> value);
    }
    return apply.get();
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
        if (store(base.map(Ledger.Entry::version).orElse(Ledger.ABSENT), result)) {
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

  private boolean store(int version, Supplier<byte[]> value) {
    boolean stored =
        ledger.map(it -> await(it.replace(key, version, pack(value.get())))).orElse(true);
    held = stored ? version + 1 : held;
    return stored;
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
    return () -> {
      watching.close();
      thread.shutdown();
    };
  }

  /** ZooKeeper has lost the value, and the versions of the next start again. */
  private synchronized void lost() {
    held = Ledger.ABSENT;
  }

  private synchronized void take(Ledger.Entry entry, Consumer<byte[]> listener) {
    if (entry.version() > held) {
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
