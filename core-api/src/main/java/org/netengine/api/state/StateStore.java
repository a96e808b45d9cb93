package org.netengine.api.state;

import java.io.IOException;
import java.util.List;
import java.util.function.BiConsumer;

/** The engine's journals, each under a name. */
public interface StateStore {
  /**
   * Opens a journal, and makes it if there is none. It reads a file, so call it off the event loop.
   *
   * @param entries is given what the journal holds, in order of key
   * @throws IOException naming the file and the place, if it is damaged, in use, or of a later
   *     format
   */
  Journal open(String name, BiConsumer<Long, byte[]> entries) throws IOException;

  /** One line for each open journal that cannot be written at present, with its file and cause. */
  default List<String> problems() {
    return List.of();
  }
}
