package org.netengine.cluster.switches;

import java.util.concurrent.CompletableFuture;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.cluster.EngineId;
import org.netengine.netip.DatapathId;

/** Migrates one of this engine's switches. Call it on the loop. */
interface SwitchMigrator {
  CompletableFuture<ClusterControl.Migration> move(DatapathId datapath, EngineId target);
}
