package org.netengine.cluster.switches;

import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.netengine.api.Registration;
import org.netengine.api.cluster.Ledger;
import org.netengine.netip.DatapathId;

/** The deeds of all switches, in a ledger and in a copy that any thread may read. */
public final class Deeds implements Registration {
  private final Ledger ledger;
  private final Map<DatapathId, Deed> known = new ConcurrentHashMap<>();
  private final Registration watching;

  /** {@code changed} runs on the loop. */
  public Deeds(Ledger ledger, Runnable changed) {
    this.ledger = ledger;
    watching =
        ledger.watch(
            (key, entry) -> {
              DatapathId datapath = DatapathId.parse(key);
              if (entry.isPresent()) {
                note(datapath, Deed.of(entry));
              } else {
                known.remove(datapath);
              }
              changed.run();
            });
  }

  /** It is a moment behind ZooKeeper. */
  public Deed of(DatapathId datapath) {
    return known.getOrDefault(datapath, Deed.NONE);
  }

  Map<DatapathId, Deed> all() {
    return Collections.unmodifiableMap(known);
  }

  /** Takes in a deed that has come some other way, unless a later one is known. */
  Deed note(DatapathId datapath, Deed deed) {
    known.merge(datapath, deed, (old, fresh) -> fresh.version() >= old.version() ? fresh : old);
    return deed;
  }

  CompletableFuture<Deed> read(DatapathId datapath) {
    return ledger.read(key(datapath)).thenApply(entry -> note(datapath, Deed.of(entry)));
  }

  /**
   * Stores a deed if the one that it was made from is still the latest, and says whether it was.
   */
  CompletableFuture<Boolean> write(DatapathId datapath, Deed next) {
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
