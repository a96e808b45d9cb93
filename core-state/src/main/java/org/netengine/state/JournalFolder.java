package org.netengine.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiConsumer;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;

/** The {@link StateStore}: one file for each journal. */
public final class JournalFolder implements StateStore {
  private final Path folder;
  private final Map<String, BufferedJournal> journals = new ConcurrentSkipListMap<>();

  public JournalFolder(Path folder) {
    this.folder = folder;
  }

  /** The journals of a state folder, or of the fallback if none is set. */
  public static JournalFolder within(String stateFolder, String fallback) {
    return new JournalFolder(Path.of(stateFolder.isBlank() ? fallback : stateFolder, "journal"));
  }

  @Override
  public Journal open(String name, BiConsumer<Long, byte[]> entries) throws IOException {
    Files.createDirectories(folder);
    BufferedJournal journal = new BufferedJournal(JournalFile.open(folder.resolve(name), entries));
    journals.put(name, journal);
    return journal;
  }

  @Override
  public List<String> problems() {
    return journals.values().stream().flatMap(journal -> journal.problem().stream()).toList();
  }
}
