package org.netengine.cluster.switches;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.netengine.api.cluster.Tenant;
import org.netengine.cluster.membership.JoinedCluster;
import org.netengine.cluster.membership.MastershipRecord;
import org.netengine.netip.DatapathId;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides about the tables in an engine's journal for which the board has no records, as after a
 * stop of the whole cluster. Only those of a switch's last owner are up to date.
 */
public final class RestoredTables {
  private static final Logger LOG = LoggerFactory.getLogger(RestoredTables.class);

  private final SwitchServices around;

  public RestoredTables(SwitchServices around) {
    this.around = around;
  }

  /** Call this after the board has been read, and before any switch connects. */
  public CompletableFuture<Void> shareOrDiscard() {
    return around
        .loop()
        .submit(() -> around.ownedListeners().tenant().restored())
        .thenComposeAsync(this::decideAll, around.cluster().inbox());
  }

  private CompletableFuture<Void> decideAll(Set<DatapathId> restored) {
    JoinedCluster cluster = around.cluster();
    return CompletableFuture.allOf(
        restored.stream()
            .map(
                id ->
                    cluster
                        .masterships()
                        .read(id)
                        .thenComposeAsync(mastership -> decide(id, mastership), cluster.inbox()))
            .toArray(CompletableFuture<?>[]::new));
  }

  private CompletableFuture<Void> decide(DatapathId id, MastershipRecord mastership) {
    Tenant tenant = around.ownedListeners().tenant();
    if (!tenant.restored().contains(id)) {
      return CompletableFuture.completedFuture(null);
    }
    if (mastership.equals(MastershipRecord.NONE)
        || mastership.lastOwner().equals(around.cluster().membership().name())) {
      return around.logs().bringBack(id, mastership.epoch());
    }
    LOG.info(
        "The stored rules for switch {} are dropped, since {} has had it later",
        id,
        mastership.lastOwner());
    tenant.discard(id);
    return CompletableFuture.completedFuture(null);
  }
}
