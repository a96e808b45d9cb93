package org.netengine.caos.store;

import java.io.IOException;
import org.netengine.api.Registration;
import org.netengine.api.state.Journal;
import org.netengine.api.state.StateStore;

/**
 * Whether invariants are enforced. Their bundle starts only once the core serves, so the core has
 * to know by itself that it must wait for it. The journal has one entry if they are, and else none.
 */
public final class EnforcementJournal implements Registration {
  private static final long KEY = 0;
  private static final byte[] FORMAT = {1};

  private final Journal journal;
  private boolean enforced;

  public EnforcementJournal(StateStore store) throws IOException {
    journal = store.open("enforcement", (key, value) -> enforced = true);
  }

  /** As the last run left it. */
  public boolean wasEnforced() {
    return enforced;
  }

  public void save(boolean now) {
    if (now) {
      journal.put(KEY, FORMAT);
    } else {
      journal.remove(KEY);
    }
    var unused = journal.flush();
  }

  @Override
  public void close() {
    journal.close();
  }
}
