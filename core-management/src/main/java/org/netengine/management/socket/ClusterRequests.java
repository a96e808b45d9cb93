package org.netengine.management.socket;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import org.netengine.api.cluster.ClusterControl;
import org.netengine.api.network.Network;
import org.netengine.management.json.ClusterJson;
import org.netengine.netip.DatapathId;

/** The commands for a cluster. */
public final class ClusterRequests {
  private final Network network;

  public ClusterRequests(Network network) {
    this.network = network;
  }

  void list(ObjectNode result) throws RefusedRequest {
    result.setAll(ClusterJson.engines(control().status(), network.cluster().orElseThrow()));
  }

  void migrate(String datapath, String engine, Optional<String> via, ObjectNode result)
      throws RefusedRequest {
    try {
      ClusterControl.Migration done =
          control().migrate(DatapathId.parse(datapath), engine, via).join();
      result
          .put("datapath", done.datapath().toString())
          .put("from", done.from())
          .put("to", done.to());
      result.put("epoch", done.epoch()).put("pauseMicroseconds", done.pause().toNanos() / 1000);
    } catch (IllegalArgumentException e) {
      throw new RefusedRequest(
          RefusedRequest.Reason.MALFORMED_REQUEST, String.valueOf(e.getMessage()));
    } catch (CompletionException e) {
      throw new RefusedRequest(
          RefusedRequest.Reason.NOT_MIGRATED,
          String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage()));
    }
  }

  private ClusterControl control() throws RefusedRequest {
    return network
        .clusterControl()
        .orElseThrow(
            () -> new RefusedRequest(RefusedRequest.Reason.NO_CLUSTER, "this engine is alone"));
  }
}
