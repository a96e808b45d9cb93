package org.netengine.cluster.membership;

import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Ledger;
import org.netengine.netip.DatapathId;

/** The mastership records of all switches, in a ledger and in a copy that any thread may read. */
public final class MastershipStore implements Registration {
  private final Ledger ledger;
  private final Map<DatapathId, MastershipRecord> known = new ConcurrentHashMap<>();
  private final Registration watching;

  /** {@code changed} runs on the loop. */
  public MastershipStore(Ledger ledger, Runnable changed) {
    this.ledger = ledger;
    watching =
        ledger.watch(
            (key, entry) -> {
              DatapathId datapath = DatapathId.parse(key);
              if (entry.isPresent()) {
                note(datapath, MastershipRecord.of(entry));
              } else {
                known.remove(datapath);
              }
              changed.run();
            });
  }

  /** It is a moment behind ZooKeeper. */
  public MastershipRecord of(DatapathId datapath) {
    return known.getOrDefault(datapath, MastershipRecord.NONE);
  }

  public Map<DatapathId, MastershipRecord> all() {
    return Collections.unmodifiableMap(known);
  }

  /** Takes in a mastership record that has come some other way, unless a later one is known. */
  public MastershipRecord note(DatapathId datapath, MastershipRecord mastership) {
    known.merge(
        datapath, mastership, (old, fresh) -> fresh.version() >= old.version() ? fresh : old);
    return mastership;
  }

  public CompletableFuture<MastershipRecord> read(DatapathId datapath) {
    return ledger
        .read(key(datapath))
        .thenApply(entry -> note(datapath, MastershipRecord.of(entry)));
  }

  /**
   * Stores a mastership record if the one that it was made from is still the latest, and says
   * whether it was.
   */
  public CompletableFuture<Boolean> write(DatapathId datapath, MastershipRecord next) {
    return ledger
        .replace(key(datapath), next.version() - 1, next.encode())
        .thenApply(
            written -> {
              if (written) {
                note(datapath, next);
              }
              return written;
            });
  }

  private static String key(DatapathId datapath) {
    return "0x" + Long.toHexString(datapath.value());
  }

  @Override
  public void close() {
    watching.close();
  }
}
