package org.netengine.state;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One journal on disk. It is only ever appended to, or replaced whole by a compacted copy. */
final class JournalFile implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(JournalFile.class);

  /** A file is compacted once it has grown by this much, and to three times its compacted size. */
  private static final long MIN_GROWTH = 8 << 20;

  /** A compacted copy of the file's first {@code replaces} bytes. */
  private record Copy(FileChannel channel, long replaces) {}

  private final Path path;
  private final FileChannel lock;
  private FileChannel file;
  private long end;
  private long compactedSize;
  private @Nullable CompletableFuture<Copy> compaction;

  private JournalFile(Path path, FileChannel lock, FileChannel file) {
    this.path = path;
    this.lock = lock;
    this.file = file;
  }

  static JournalFile open(Path path, BiConsumer<Long, byte[]> entries) throws IOException {
    FileChannel lock = lock(path);
    JournalFile journal = null;
    try {
      if (!Files.exists(path)) {
        try (FileChannel empty = newCopy(path)) {
          moveIntoPlace(empty, path);
        }
      }
      journal = new JournalFile(path, lock, FileChannel.open(path, READ, WRITE));
      journal.load(entries);
      return journal;
    } catch (IOException | RuntimeException e) {
      (journal == null ? lock : journal).close();
      throw e;
    }
  }

  private static FileChannel lock(Path path) throws IOException {
    FileChannel lock = FileChannel.open(sibling(path, ".lock"), CREATE, WRITE);
    try {
      if (lock.tryLock() != null) {
        return lock;
      }
    } catch (OverlappingFileLockException e) {
      LOG.debug("{} is open in this process", path);
    }
    lock.close();
    throw new IOException(path + " is in use by another engine");
  }

  private static Path sibling(Path path, String suffix) {
    return path.resolveSibling(path.getFileName() + suffix);
  }

  private static FileChannel newCopy(Path path) throws IOException {
    FileChannel copy =
        FileChannel.open(sibling(path, ".new"), CREATE, TRUNCATE_EXISTING, READ, WRITE);
    try {
      Format.write(Format.fileHeader(), copy);
      return copy;
    } catch (IOException e) {
      copy.close();
      throw e;
    }
  }

  private static void moveIntoPlace(FileChannel copy, Path path) throws IOException {
    copy.force(false);
    Files.move(sibling(path, ".new"), path, StandardCopyOption.ATOMIC_MOVE);
    try (FileChannel folder = FileChannel.open(path.toAbsolutePath().getParent(), READ)) {
      folder.force(true);
    } catch (IOException e) {
      LOG.debug("This file system cannot sync the folder of {}", path, e);
    }
  }

  private void load(BiConsumer<Long, byte[]> entries) throws IOException {
    SortedMap<Long, byte[]> live = new TreeMap<>();
    end =
        new JournalReader(file, path.toString(), file.size())
            .visitLive(
                (key, value) -> {
                  byte[] bytes = new byte[value.remaining()];
                  value.get(bytes);
                  live.put(key, bytes);
                  compactedSize += Format.RECORD_HEADER + bytes.length;
                });
    if (end < file.size()) {
      Path torn = sibling(path, ".torn");
      try (FileChannel aside = FileChannel.open(torn, CREATE, TRUNCATE_EXISTING, WRITE)) {
        copy(end, file.size(), aside);
      }
      LOG.warn(
          "{} ends in a write that was cut short. Its last {} bytes were moved to {}",
          path,
          file.size() - end,
          torn.getFileName());
      file.truncate(end);
    }
    live.forEach(entries);
  }

  private void copy(long from, long to, FileChannel target) throws IOException {
    for (long at = from; at < to; ) {
      at += file.transferTo(at, to - at, target);
    }
  }

  Path path() {
    return path;
  }

  /** Puts the records on disk. After a failure it holds none, and may be called again. */
  void append(Frames frames) throws IOException {
    file.truncate(end).position(end);
    try {
      frames.writeTo(file);
      file.force(false);
    } catch (IOException e) {
      try {
        file.truncate(end);
      } catch (IOException again) {
        e.addSuppressed(again);
      }
      throw e;
    }
    end = file.position();
  }

  /**
   * Fails unless the disk takes this many bytes. They go to another file, so that no crash leaves
   * them in this.
   */
  void probe(long bytes) throws IOException {
    try (FileChannel scratch =
        FileChannel.open(
            sibling(path, ".probe"), CREATE, TRUNCATE_EXISTING, WRITE, DELETE_ON_CLOSE)) {
      Format.write(ByteBuffer.allocate(Math.toIntExact(bytes)), scratch);
      scratch.force(false);
    }
  }

  /**
   * Starts or finishes a compaction. The copying has a thread of its own, so appends never wait for
   * it.
   */
  void compactIfDue() {
    if (compaction == null && end > 3 * compactedSize + MIN_GROWTH) {
      FileChannel source = file;
      long length = end;
      compaction =
          CompletableFuture.supplyAsync(
              () -> compacted(source, length),
              task -> new Thread(task, "netengine-compaction").start());
    } else if (compaction != null && compaction.isDone()) {
      finishCompaction(compaction);
    }
  }

  private Copy compacted(FileChannel source, long length) {
    try {
      FileChannel copy = newCopy(path);
      try {
        writeLive(new JournalReader(source, path.toString(), length), copy);
        return new Copy(copy, length);
      } catch (IOException e) {
        copy.close();
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void writeLive(JournalReader reader, FileChannel copy) throws IOException {
    Frames[] pending = {new Frames()};
    reader.visitLive(
        (key, value) -> {
          pending[0].add(key, value);
          if (pending[0].size() >= Format.FULL_FRAME / 2) {
            pending[0].writeTo(copy);
            pending[0] = new Frames();
          }
        });
    pending[0].writeTo(copy);
    copy.force(false);
  }

  private void finishCompaction(CompletableFuture<Copy> running) {
    compaction = null;
    FileChannel spare = null;
    try {
      Copy copy = running.join();
      spare = copy.channel;
      compactedSize = spare.position();
      copy(copy.replaces, end, spare);
      moveIntoPlace(spare, path);
      end = spare.position();
      spare = file;
      file = copy.channel;
    } catch (IOException | CompletionException e) {
      LOG.warn("Cannot compact {}: {}", path, e.getMessage());
      compactedSize = end / 2;
      discardCopy();
    } finally {
      closeQuietly(spare);
    }
  }

  /** Half a copy would keep the disk full. */
  private void discardCopy() {
    try {
      Files.deleteIfExists(sibling(path, ".new"));
    } catch (IOException e) {
      LOG.debug("Cannot delete a copy of {}", path, e);
    }
  }

  private void closeQuietly(@Nullable FileChannel channel) {
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException e) {
      LOG.debug("Cannot close a copy of {}", path, e);
    }
  }

  @Override
  public void close() {
    if (compaction != null) {
      finishCompaction(compaction);
    }
    closeQuietly(file);
    closeQuietly(lock);
  }
}
