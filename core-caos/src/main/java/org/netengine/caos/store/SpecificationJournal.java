package org.netengine.caos.store;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.netengine.api.Registration;
import org.netengine.api.spec.Specification;
import org.netengine.api.spec.SpecificationException;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;
import org.netengine.composition.spec.SpecificationReader;
import org.netengine.flow.openflow.OpenFlowException;
import org.netengine.flow.openflow.Reader;
import org.netengine.flow.openflow.Writer;

/**
 * Keeps the {@link History} in one entry, so that a crash never leaves half a change. The entry is
 * a version u8 (1), then the previous, the active and the waiting specification, each as its source
 * and its XML, and last the XML that the specification file had when it was last loaded. Each text
 * is a length u32 and UTF-8, and empty if there is none.
 */
public final class SpecificationJournal implements Registration {
  private static final int VERSION = 1;

  private final Journal journal;
  private History history = History.EMPTY;
  private String fileText = "";
  private String savedFileText = "";

  private SpecificationJournal(Journal journal) {
    this.journal = journal;
  }

  /** Reads the journal. Call this off the event loop. */
  public static SpecificationJournal open(StateStore store, SpecificationReader reader)
      throws IOException {
    List<byte[]> entries = new ArrayList<>();
    SpecificationJournal opened =
        new SpecificationJournal(store.open("specifications", (key, value) -> entries.add(value)));
    try {
      for (byte[] entry : entries) {
        opened.decode(Reader.of(entry), reader);
      }
      return opened;
    } catch (IOException | SpecificationException | OpenFlowException e) {
      opened.close();
      throw new IOException("the journal of specifications cannot be read: " + e.getMessage(), e);
    }
  }

  private synchronized void decode(Reader in, SpecificationReader reader)
      throws IOException, SpecificationException {
    if (in.u8() != VERSION) {
      throw new IOException("it was written by a later release");
    }
    history =
        new History(
            specification(in, reader), specification(in, reader), specification(in, reader));
    fileText = in.text();
    savedFileText = fileText;
  }

  private static Optional<Specification> specification(Reader in, SpecificationReader reader)
      throws SpecificationException {
    String source = in.text();
    byte[] xml = in.block();
    return xml.length == 0 ? Optional.empty() : Optional.of(reader.read(source, xml));
  }

  public synchronized History history() {
    return history;
  }

  /** Whether the specification file said this when it was last loaded. */
  public synchronized boolean isLastFile(Specification specification) {
    return fileText.equals(specification.xml());
  }

  public synchronized boolean hasSeenFile() {
    return !fileText.isEmpty();
  }

  /** The file counts as loaded. This is stored along with the next {@link #save}. */
  public synchronized void noteFile(Specification specification) {
    fileText = specification.xml();
  }

  public synchronized void save(History changed) {
    history = changed;
    savedFileText = fileText;
    journal.put(0, encode(changed));
  }

  private synchronized byte[] encode(History changed) {
    Writer out = new Writer().u8(VERSION);
    for (Optional<Specification> each :
        List.of(changed.previous(), changed.active(), changed.waiting())) {
      out.text(each.map(Specification::source).orElse(""))
          .text(each.map(Specification::xml).orElse(""));
    }
    return out.text(fileText).toBytes();
  }

  /**
   * Puts a history on disk before it comes about. The next {@link #save} takes its place.
   *
   * @throws IllegalStateException with nothing stored, now or later
   */
  public void writeAhead(History intended) {
    try {
      journal.commit(0, encode(intended)).join();
    } catch (CompletionException e) {
      Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
      // Not chained, since the launcher shows the last cause, which names no file.
      throw new IllegalStateException("The specification is not loaded: " + cause.getMessage());
    }
  }

  /** Takes back what was written ahead. */
  public void revert() {
    synchronized (this) {
      fileText = savedFileText;
      save(history);
    }
    awaitWrites();
  }

  /** Waits for the disk. The journal reports a failure itself, and keeps trying. */
  public void awaitWrites() {
    journal.flush().exceptionally(failure -> null).join();
  }

  @Override
  public void close() {
    journal.close();
  }
}
