package org.netengine.globalfib.monitor;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.netengine.api.Registration;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;
import org.netengine.globalfib.verify.Invariants;
import org.netengine.globalfib.verify.file.InvariantsReader;

/**
 * Keeps the file in force in one entry: a version u8 (1), the length u32 and UTF-8 of its name, and
 * the length u32 and the bytes of the file as it was read.
 */
final class InvariantsJournal implements Registration {
  private static final int VERSION = 1;

  private final List<byte[]> entries = new ArrayList<>();
  private final Journal journal;
  private final Invariants stored;

  /** Reads the journal. Call this off the event loop. */
  InvariantsJournal(StateStore store) throws IOException {
    journal = store.open("invariants", (key, value) -> entries.add(value));
    try {
      stored = entries.isEmpty() ? Invariants.DEFAULT : decode(Reader.of(entries.get(0)));
    } catch (IOException | SpecificationException | OpenFlowException e) {
      journal.close();
      throw new IOException("the journal of invariants cannot be read: " + e.getMessage(), e);
    }
  }

  static Invariants decode(Reader in) throws IOException, SpecificationException {
    if (in.u8() != VERSION) {
      throw new IOException("it was written by a later release");
    }
    return InvariantsReader.read(in.text(), in.block());
  }

  static byte[] encode(String source, byte[] file) {
    return new Writer().u8(VERSION).text(source).block(file).toBytes();
  }

  /** What an earlier run left, as {@link #encode} gives it. */
  Optional<byte[]> storedEntry() {
    return entries.stream().findAny();
  }

  /** What an earlier run left. */
  Invariants stored() {
    return stored;
  }

  /** Returns when the file is on disk. */
  void save(byte[] entry) {
    try {
      journal.commit(0, entry).join();
    } catch (CompletionException e) {
      throw new IllegalStateException("the invariants cannot be stored: " + e.getMessage(), e);
    }
  }

  /** For a file that the cluster holds, and that must take effect on a full disk too. */
  void saveWhenPossible(byte[] entry) {
    journal.put(0, entry);
  }

  @Override
  public void close() {
    journal.close();
  }
}
